import { needsTokens } from '../config/methods.js'
import type { AuthContext } from '../context/context.js'

const interval = 15 * 60 * 1000

/** Deletes expired sessions, tokens and counters: now, and every quarter of an hour until stopped. */
export function keepPurging(auth: AuthContext): () => void {
  const { sessions, rateLimits, tokens } = auth.tables

  function purge(): void {
    auth.background.run(
      { kind: 'plugin', name: 'auth.purge' },
      'purge expired sessions',
      async () => {
        const where = { expiresAt: { lte: new Date() } }
        for (const table of [sessions, rateLimits, ...(needsTokens(auth.config) ? [tokens] : [])]) {
          // Reading first spares an idle app a write, which would empty the session cache.
          if (await table.findFirst({ where })) await table.deleteMany({ where })
        }
      },
    )
  }
  purge()
  const timer = setInterval(purge, interval).unref()
  return () => clearInterval(timer)
}
