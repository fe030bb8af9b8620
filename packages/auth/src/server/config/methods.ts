import type { AuthConfig, ValidationOptions } from './types.js'

/** The field by which a password method knows a user. It is also the method's name in URLs. */
export type NameField = 'username' | 'email'

export const presetIds = {
  google: 'google',
  gitHub: 'github',
  discord: 'discord',
  slack: 'slack',
  keycloak: 'keycloak',
  microsoft: 'microsoft',
} as const

export type PresetKey = keyof typeof presetIds

export function passwordMethodsOf(
  config: AuthConfig,
): { field: NameField; options: ValidationOptions }[] {
  const { usernameAndPassword, email } = config.methods
  return [
    ...(usernameAndPassword ? [{ field: 'username' as const, options: usernameAndPassword }] : []),
    ...(email ? [{ field: 'email' as const, options: email }] : []),
  ]
}

export function socialIdsOf({ methods }: AuthConfig): string[] {
  const presets = Object.entries(presetIds).filter(([key]) => methods[key as PresetKey])
  return [
    ...presets.map(([, id]) => id),
    ...Object.keys(methods.oidc ?? {}),
    ...Object.keys(methods.passport ?? {}),
  ]
}

export function needsTokens(config: AuthConfig): boolean {
  return Boolean(config.methods.email) || socialIdsOf(config).length > 0
}

export function redirectsOf(config: AuthConfig): {
  onAuthFailedRedirectTo: string
  onAuthSucceededRedirectTo: string
} {
  const { onAuthFailedRedirectTo = '/login', onAuthSucceededRedirectTo = '/' } = config
  return { onAuthFailedRedirectTo, onAuthSucceededRedirectTo }
}

export function hiddenFieldsOf(config: AuthConfig): string[] {
  return ['password', ...(config.privateFields ?? [])]
}
