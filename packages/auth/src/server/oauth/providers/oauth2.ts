import type { PassportStrategy } from '../../config/social.js'
import type { Fields } from '../../fields.js'
import type { Connection, StrategyFactory } from '../provider.js'

/** A strategy that descends from passport-oauth2. `_oauth2` is its "protected" HTTP client. */
export interface OAuth2Strategy extends PassportStrategy {
  _oauth2: {
    useAuthorizationHeaderforGET(use: boolean): void
    get(url: string, token: string, done: (error: unknown, body: string) => void): void
  }
  userProfile(token: string, done: (error: unknown, profile?: object) => void): void
}

type Done = (error: null, profile: object) => void

/** Strategies of that family, with state and PKCE on. `adapt` may change each new one. */
export function oauth2Factory(
  Strategy: unknown,
  connection: Connection,
  adapt?: (strategy: OAuth2Strategy) => void,
): StrategyFactory {
  const Constructor = Strategy as new (options: object, verify: unknown) => OAuth2Strategy
  return (onTokens) => {
    // passport-oauth2 counts the parameters: with five, it passes on the token response.
    function verify(access: string, refresh: string, raw: Fields, profile: object, done: Done) {
      const idToken = typeof raw.id_token === 'string' ? raw.id_token : undefined
      onTokens({ accessToken: access, refreshToken: refresh, idToken })
      done(null, profile)
    }
    const strategy = new Constructor({ ...connection, state: true, pkce: true }, verify)
    // The default puts the token in the URL, and so in the provider's access logs.
    strategy._oauth2.useAuthorizationHeaderforGET(true)
    adapt?.(strategy)
    // Some settings, such as Google's `prompt`, are read only from here.
    return { strategy, authenticateOptions: { ...connection, state: undefined } }
  }
}
