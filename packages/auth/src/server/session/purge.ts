import { needsTokens } from '../config/methods.js'
import type { AuthContext } from '../context/context.js'

const interval = 15 * 60 * 1000

/** Deletes expired sessions, tokens and counters: now, and again every quarter of an hour. */
export function keepPurging(auth: AuthContext): void {
  const { sessions, rateLimits, tokens } = auth.tables
  const what = 'purge expired sessions'

  async function purge(): Promise<void> {
    auth.background.schedule('purge', interval, what, purge)
    const where = { expiresAt: { lte: new Date() } }
    for (const table of [sessions, rateLimits, ...(needsTokens(auth.config) ? [tokens] : [])]) {
      // Reading first spares an idle app a write, which would empty the session cache.
      if (await table.findFirst({ where })) await table.deleteMany({ where })
    }
  }
  auth.background.run(what, purge)
}
