import type { ServerResponse } from 'node:http'

export const healthPath = '/_app/health'

export type SendHealth = (res: ServerResponse) => void

/** Probes that arrive together share one ping, so that they cannot crowd the database. */
export function createHealth(ping: () => Promise<boolean>, headers: readonly string[]): SendHealth {
  let pending: Promise<boolean> | undefined
  return (res) => {
    pending ??= ping()
      .catch(() => false)
      .finally(() => (pending = undefined))
    void pending.then((isUp) => {
      const own = ['content-type', 'application/json', 'cache-control', 'no-store']
      res.writeHead(isUp ? 200 : 503, [...headers, ...own])
      res.end(isUp ? '{"status":"ok"}' : '{"message":"The database does not answer."}')
    })
  }
}
