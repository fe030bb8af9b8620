import type { PresetKey } from '../../config/methods.js'
import type { SocialMethods } from '../../config/social.js'
import type { ProviderSpec } from '../provider.js'
import { loadApple } from './apple.js'
import { loadDiscord } from './discord.js'
import { loadGitHub } from './github.js'
import { oauth2Factory } from './oauth2.js'
import { loadOidc } from './oidc.js'

export type Preset = Pick<ProviderSpec, 'label' | 'peer' | 'defaults' | 'load'> &
  Partial<Pick<ProviderSpec, 'variables'>> & {
    /** The variables that take the place of `<ID>_CLIENT_SECRET`. */
    secrets?: Record<string, string>
  }

const openIdScope = ['openid', 'profile', 'email']

export function oidcPreset(label: string, issuer: string | undefined, variable?: string): Preset {
  return {
    label,
    peer: 'openid-client',
    variables: variable ? { issuer: variable } : {},
    defaults: () => ({ scope: openIdScope, ...(issuer && { issuer }) }),
    load: (connection) => loadOidc(connection),
  }
}

// Each `import()` names its package in full, so that a bundler can include it or leave it out.
export function presetsFor(methods: SocialMethods): Record<PresetKey, Preset> {
  return {
    google: {
      label: 'Google',
      peer: 'passport-google-oauth20',
      // The strategy's own token and profile URLs are ones that Google no longer documents.
      defaults: () => ({
        scope: openIdScope,
        tokenURL: 'https://oauth2.googleapis.com/token',
        userProfileURL: 'https://openidconnect.googleapis.com/v1/userinfo',
      }),
      async load(connection) {
        const { default: google } = await import('passport-google-oauth20')
        return oauth2Factory(google.Strategy, connection)
      },
    },
    gitHub: {
      label: 'GitHub',
      peer: 'passport-github2',
      // /user has no address that is private. With this scope the strategy asks /user/emails, and
      // with allRawEmails it keeps what GitHub says of each.
      defaults: () => ({ scope: ['user:email'], scopeSeparator: ' ', allRawEmails: true }),
      load: loadGitHub,
    },
    discord: {
      label: 'Discord',
      peer: 'passport-oauth2',
      defaults: () => ({
        scope: ['identify', 'email'],
        authorizationURL: 'https://discord.com/oauth2/authorize',
        tokenURL: 'https://discord.com/api/oauth2/token',
        userProfileURL: 'https://discord.com/api/v10/users/@me',
      }),
      load: loadDiscord,
    },
    slack: oidcPreset('Slack', 'https://slack.com'),
    keycloak: oidcPreset('Keycloak', methods.keycloak?.issuer, 'KEYCLOAK_REALM_URL'),
    microsoft: {
      label: 'Microsoft',
      peer: 'openid-client',
      defaults(env) {
        const tenant = methods.microsoft?.tenant ?? (env.MICROSOFT_TENANT_ID || 'common')
        return { scope: openIdScope, issuer: `https://login.microsoftonline.com/${tenant}/v2.0` }
      },
      // A tenant's administrator can put any address in `email`. Only this claim vouches for it.
      load: (connection) =>
        loadOidc(connection, { isEmailVerified: (claims) => claims.xms_edov ?? false }),
    },
    apple: {
      label: 'Apple',
      peer: 'openid-client',
      secrets: { teamID: 'APPLE_TEAM_ID', keyID: 'APPLE_KEY_ID', privateKey: 'APPLE_PRIVATE_KEY' },
      defaults: () => ({ scope: ['name', 'email'], issuer: 'https://appleid.apple.com' }),
      load: loadApple,
    },
  }
}
