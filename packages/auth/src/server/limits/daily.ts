import type { IncomingMessage } from 'node:http'
import type { AuthContext } from '../context/context.js'
import { charge, clientKey } from './counters.js'

/**
 * Bounds how many strangers one client can have mailed. Every request counts, mail or no mail, so
 * that the 429 says nothing of the address.
 */
export function limitMails(auth: AuthContext, req: IncomingMessage): Promise<void> {
  return chargeDay(auth, clientKey(auth, req, 'mail'), auth.config.rateLimit?.mailsPerDay)
}

/** Bounds how many accounts one client can make. A taken name counts too, as its answer tells. */
export function limitUsernameSignups(auth: AuthContext, req: IncomingMessage): Promise<void> {
  const limit = auth.config.rateLimit?.usernameSignupsPerDay
  return chargeDay(auth, clientKey(auth, req, 'signup'), limit)
}

function chargeDay(auth: AuthContext, id: string, limit = 1000): Promise<void> {
  return auth.admit(() => charge(auth, [{ id, limit, seconds: 24 * 60 * 60 }]))
}
