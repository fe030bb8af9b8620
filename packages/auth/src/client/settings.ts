import type { AuthClientConfig } from '../client-config.js'

/** Where the server is, and what it offers. These repeat what `defineAuth()` was given. */
export interface AuthClientOptions extends Partial<Omit<AuthClientConfig, 'methods'>> {
  /** The default is username login alone. */
  methods?: Partial<AuthClientConfig['methods']>
  /** The path that the app is served under, such as `/shop`. */
  baseDir?: string
  /** What comes before `/auth/`. The default is `baseDir`. */
  url?: string
  /** Goes to a path of the app, given without `baseDir`. The default loads a new document. */
  navigate?(path: string, options: { replace: boolean }): void
}

function withDefaults(options: AuthClientOptions) {
  const baseDir = (options.baseDir ?? '').replace(/\/$/, '')
  return {
    baseDir,
    url: (options.url ?? baseDir).replace(/\/$/, ''),
    userEntity: options.userEntity ?? 'User',
    methods: options.methods ?? { usernameAndPassword: true },
    providers: options.providers ?? [],
    onAuthFailedRedirectTo: options.onAuthFailedRedirectTo ?? '/login',
    onAuthSucceededRedirectTo: options.onAuthSucceededRedirectTo ?? '/',
    allowUnverifiedLogin: options.allowUnverifiedLogin ?? false,
    navigate: options.navigate ?? ((path: string) => location.replace(baseDir + path)),
  }
}

export const settings: Required<AuthClientOptions> = /* @__PURE__ */ withDefaults({})

export function applySettings(options: AuthClientOptions): void {
  Object.assign(settings, withDefaults(options))
}

/** On a server this module is shared by all requests, so it must remember nothing of a visitor. */
export function isBrowser(): boolean {
  return typeof document !== 'undefined'
}
