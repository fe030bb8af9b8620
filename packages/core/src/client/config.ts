export const configElementId = 'app-config'

/** All that the browser learns of app.ts. The page shell carries it as JSON. */
export interface ClientConfig {
  title: string
  baseDir: string
  /** Each plugin's `client.config`, by the plugin's name. */
  plugins: Record<string, unknown>
}
