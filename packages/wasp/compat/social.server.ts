import type { GetUserFieldsFn } from '@app/auth/server'

/** Runs Wasp's `userSignupFields` on the provider's profile. */
export function fromSignupFields(
  fields: Record<string, (data: never) => unknown>,
): GetUserFieldsFn {
  return async (_context, { profile }) => {
    // Wasp passed passport's profile in 0.12, and the provider's own answer after that.
    const emails = profile.emails.map(({ value, verified }, index) => ({
      value,
      email: value,
      verified: verified === true,
      primary: index === 0,
    }))
    const data = { profile: { ...profile, ...profile._json, emails } }
    const values: Record<string, unknown> = {}
    for (const [name, read] of Object.entries(fields)) values[name] = await read(data as never)
    return values
  }
}

/** Wasp's `scopes` is `scope` here. */
export function fromScopes(configFn: () => object): () => Record<string, unknown> {
  return () => {
    const { scopes, ...rest } = configFn() as { scopes?: string[] }
    return scopes ? { ...rest, scope: scopes } : rest
  }
}
