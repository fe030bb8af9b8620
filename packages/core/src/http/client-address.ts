import type { IncomingMessage } from 'node:http'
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
