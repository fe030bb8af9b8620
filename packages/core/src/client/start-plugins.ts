import type { AuthGuard, ClientHost } from '@app/kit'
import type { ClientConfig, ClientParts } from './config.js'

/** Starts the browser half of each plugin, and gives the first guard among them. */
export function startPlugins(
  plugins: ClientParts['plugins'],
  { baseDir, plugins: configs }: ClientConfig,
  navigate: ClientHost['navigate'],
): AuthGuard | undefined {
  return Object.entries(plugins)
    .map(([name, start]) => start({ config: configs[name], baseDir, navigate })?.guard)
    .find(Boolean)
}
