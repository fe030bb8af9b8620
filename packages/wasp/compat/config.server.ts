const port = () => Number(process.env.PORT ?? 3000)
const appUrl = () => (process.env.APP_URL ?? `http://localhost:${port()}`).replace(/\/$/, '')

/** Pages and API share one origin, so every URL here is APP_URL. */
export const config = {
  get env(): string {
    return process.env.NODE_ENV ?? 'production'
  },
  get isDevelopment(): boolean {
    return process.env.NODE_ENV === 'development'
  },
  get port(): number {
    return port()
  },
  get databaseUrl(): string | undefined {
    return process.env.DATABASE_URL
  },
  get frontendUrl(): string {
    return appUrl()
  },
  get serverUrl(): string {
    return appUrl()
  },
  get allowedCORSOrigins(): string[] {
    return [new URL(appUrl()).origin]
  },
}

/** The variables, with what `parse` makes of them. It runs late, since a build has none. */
export function readEnv<Parsed extends object = object>(
  parse?: () => Parsed,
): Parsed & Record<string, string> {
  let parsed: Record<string, unknown> | undefined
  return new Proxy({} as Parsed & Record<string, string>, {
    get(_target, name) {
      if (typeof name !== 'string' || name === 'then') return undefined
      if (name === 'WASP_WEB_CLIENT_URL' || name === 'WASP_SERVER_URL') return appUrl()
      try {
        parsed ??= { ...parse?.() } as Record<string, unknown>
      } catch {
        // `env` in app.ts stops the start, and lists what is wrong.
      }
      return parsed?.[name] ?? process.env[name]
    },
  })
}
