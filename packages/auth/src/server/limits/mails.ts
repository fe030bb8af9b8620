import type { IncomingMessage } from 'node:http'
import type { AuthContext } from '../context.js'
import { charge, clientKey } from './counters.js'

/**
 * Bounds how many strangers one client can have mailed. Every request counts, mail or no mail, so
 * that the 429 says nothing of the address.
 */
export function limitMails(auth: AuthContext, req: IncomingMessage): Promise<void> {
  const { mailsPerDay: limit = 1000 } = auth.config.rateLimit ?? {}
  const counter = { id: clientKey(auth, req, 'mail'), limit, seconds: 24 * 60 * 60 }
  return auth.admit(() => charge(auth, [counter]))
}
