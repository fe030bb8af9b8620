import { isRecord } from '@app/kit'
import type { SocialProfile } from '../config/social.js'
import { SocialError } from '../errors.js'
import { isStorable } from '../fields.js'

const yes: unknown[] = [true, 'true', 'True', 1, '1']

/** Checks what a strategy gave, and drops the addresses that the provider does not vouch for. */
export function readProfile(provider: string, given: unknown): SocialProfile {
  const profile = isRecord(given) ? given : {}
  const id = Number.isSafeInteger(profile.id) ? String(profile.id) : profile.id
  // Some strategies stringify a missing id, which would make everyone the same person.
  if (typeof id !== 'string' || ['', 'undefined', 'null'].includes(id) || !isStorable(id)) {
    throw new SocialError('provider_error', 'The profile has no id')
  }

  const emails = [profile.emails]
    .flat()
    .filter(isRecord)
    .toSorted((a, b) => Number(b.primary === true) - Number(a.primary === true))
    .flatMap(({ value, verified }) => {
      if (typeof value !== 'string') return []
      if (verified == null) return [{ value }]
      // Providers write this as a boolean, a number, or either in quotes.
      return yes.includes(verified) ? [{ value, verified: true }] : []
    })
  return { ...profile, id, provider, emails }
}
