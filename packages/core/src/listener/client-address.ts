import type { IncomingMessage } from 'node:http'
import type { Logger } from '@app/kit/server'
import proxyAddr from 'proxy-addr'
import type { ServerConfig } from '../app/config.js'

/** Reads the client's address as express's `req.ip` does, for requests that express never sees. */
export function createClientAddress(
  trustProxy: ServerConfig['trustProxy'],
): (req: IncomingMessage) => string {
  if (!trustProxy) return (req) => req.socket.remoteAddress ?? ''
  const trusts =
    typeof trustProxy === 'number'
      ? (_address: string, hop: number): boolean => hop < trustProxy
      : proxyAddr.compile([...trustProxy])
  return (req) => proxyAddr(req, trusts) ?? ''
}

/** Warns once when requests come through a proxy that the app has not been told of. */
export function createProxyWatch(
  trustProxy: ServerConfig['trustProxy'],
  log: Logger,
): (req: IncomingMessage) => void {
  let isSettled = trustProxy !== undefined
  return (req) => {
    if (isSettled || req.headers['x-forwarded-for'] === undefined) return
    isSettled = true
    log.warn(
      'A request came with X-Forwarded-For, but `server.trustProxy` is not set. All clients behind the proxy count as one, and share their login and rate limits. Set `server: { trustProxy: 1 }` in defineApp() to the number of proxies in front of the app, or to `false` if there is none.',
      { proxy: req.socket.remoteAddress },
    )
  }
}
