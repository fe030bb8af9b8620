import { usesEmail } from '../config/methods.js'
import type { AuthConfig } from '../config/types.js'
import type { Fields } from '../fields.js'
import { normalizeEmail } from '../rules/address.js'
import { validateUser, type Write } from '../rules/validate.js'
import { hashPassword } from '../secrets/hash.js'
import { plainValue, type UserWrite } from './find-user-writes.js'

/** Validates the writes, then hashes their passwords in place. Returns the new hashes. */
export async function prepareWrites(
  writes: readonly UserWrite[],
  config: AuthConfig,
  options: Omit<Write, 'kind'>,
): Promise<string[]> {
  for (const { kind, data } of writes) {
    const email = plainValue(data.email)
    if (usesEmail(config) && typeof email === 'string') data.email = normalizeEmail(email)
    await validateUser(config, plainValues(data), { ...options, kind })
  }

  const hashes: string[] = []
  // One at a time, so that a large createMany cannot keep logins waiting.
  for (const { data } of writes) {
    const password = plainValue(data.password)
    if (typeof password !== 'string') continue
    const hash = await hashPassword(password)
    data.password = hash
    hashes.push(hash)
  }
  return hashes
}

function plainValues(data: Fields): Fields {
  return Object.fromEntries(Object.entries(data).map(([name, value]) => [name, plainValue(value)]))
}
