import { HttpError } from '../http-error.js'
import type { Scope, ScopedContext } from './context.js'
import type { Definition } from './operation.js'
import { defaultStore } from './rate-limit-stores.js'

/** What counts as one client: an IPv4 address, or the /64 that an IPv6 subscriber owns whole. */
export function networkOf(address: string): string {
  const plain = address.replace(/^::ffff:(?=\d+\.)|%.*/gi, '')
  const url = `http://[${plain}]`
  if (!plain.includes(':') || !URL.canParse(url)) return plain
  const [before = '', after = ''] = new URL(url).hostname.slice(1, -1).split('::')
  const groups = Array<string>(8).fill('0')
  const [head, tail] = [before.split(':'), after.split(':')]
  if (before) groups.splice(0, head.length, ...head)
  if (after) groups.splice(-tail.length, tail.length, ...tail)
  return `${groups.slice(0, 4).join(':')}::/64`
}

/** Counts a call by its user, or else its address. Server code with neither is not limited. */
export async function chargeRateLimit(
  { name, settings }: Definition,
  { call, db, database }: Scope,
  user: ScopedContext['user'],
): Promise<void> {
  const address = call.request?.address ?? call.source.chargedAddress
  const caller = user ? `user ${user.id}` : address === undefined ? null : networkOf(address)
  if (caller === null) return
  const { limit, windowSeconds } = settings.rateLimit!
  const store = call.hooks.rateLimitStore ?? defaultStore(database, db)
  // An operation that is only called directly has no name. Its code is the same on every instance.
  const key = `${name ?? String(settings.handler)} ${windowSeconds} ${caller}`
  const { count, secondsLeft } = await store.hit(key, windowSeconds, limit)
  if (count <= limit) return
  const retryAfter = Math.max(1, Math.ceil(secondsLeft))
  throw new HttpError(429, `Too many calls. Try again in ${retryAfter} s.`, { retryAfter })
}
