import type { OAuthTokens } from '../config/hooks.js'
import type { PassportStrategy, ProviderSettings, SocialMethod } from '../config/social.js'

export interface StrategySetUp {
  strategy: PassportStrategy
  authenticateOptions?: object
}

/** Makes a strategy for one request. It succeeds with the profile, and reports tokens on the way. */
export type StrategyFactory = (
  onTokens: (tokens: OAuthTokens) => void,
) => StrategySetUp | Promise<StrategySetUp>

export interface Connection extends ProviderSettings {
  callbackURL: string
  timeout: number
}

/** A provider as the config describes it. */
export interface ProviderSpec {
  id: string
  label: string
  method: SocialMethod
  /** The optional peer dependency that it needs. */
  peer?: string
  /** For each setting that it cannot do without, the variable that supplies it. */
  variables: Record<string, string>
  defaults(env: Readonly<Record<string, string | undefined>>): ProviderSettings
  load(connection: Connection): Promise<StrategyFactory>
}

/** A provider that is ready for logins. */
export interface Provider extends Pick<ProviderSpec, 'id' | 'method'> {
  callbackURL: string
  timeout: number
  createStrategy: StrategyFactory
}
