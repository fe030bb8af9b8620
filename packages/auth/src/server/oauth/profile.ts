import type { SocialProfile } from '../config/social.js'
import { isStorable } from '../database/errors.js'
import { isFields } from '../database/tables.js'
import { SocialError } from './social-error.js'

/** Checks what a strategy gave, and drops the addresses that the provider does not vouch for. */
export function readProfile(provider: string, given: unknown): SocialProfile {
  const profile = isFields(given) ? given : {}
  const id = Number.isSafeInteger(profile.id) ? String(profile.id) : profile.id
  // Some strategies stringify a missing id, which would make everyone the same person.
  if (typeof id !== 'string' || ['', 'undefined', 'null'].includes(id) || !isStorable(id)) {
    throw new SocialError('provider_error', 'The profile has no id')
  }

  const emails = [profile.emails]
    .flat()
    .filter(isFields)
    .toSorted((a, b) => Number(b.primary === true) - Number(a.primary === true))
    .flatMap(({ value, verified }) => {
      if (typeof value !== 'string') return []
      if (verified == null) return [{ value }]
      return verified === true || verified === 'true' ? [{ value, verified: true }] : []
    })
  return { ...profile, id, provider, emails }
}
