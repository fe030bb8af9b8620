import { ServerResponse, type IncomingMessage, type Server } from 'node:http'
import { isIP } from 'node:net'
import type { Duplex } from 'node:stream'

type AllowedHosts = true | readonly string[]

const guardedEvents = new Set<unknown>(['request', 'upgrade', 'checkContinue', 'connect'])
const refusal =
  'This development server does not answer to that host name. To allow it, set APP_URL or add it to `server.allowedHosts` in vite.config.ts.\n'

/**
 * Any web page can point a name of its own at 127.0.0.1 and then read this server as its own
 * origin. Such a request has that name in its Host header, so only known names are answered.
 */
export function refuseForeignHosts(server: Server, allowed: () => Promise<AllowedHosts>): void {
  const emit = server.emit.bind(server) as (event: string, ...args: unknown[]) => boolean
  // A listener would not do: `server.setup` may add its own, or put one in front of ours.
  server.emit = (event: string, ...args: unknown[]) => {
    if (!guardedEvents.has(event)) return emit(event, ...args)
    const [req, reply] = args as [IncomingMessage, ServerResponse | Duplex]
    if (!(reply instanceof ServerResponse)) reply.on('error', () => reply.destroy())
    if (isAllowedHost(req.headers.host, [])) return emit(event, ...args)
    void allowed().then((hosts) => {
      if (isAllowedHost(req.headers.host, hosts)) emit(event, ...args)
      else if (reply instanceof ServerResponse) {
        reply.writeHead(403, { 'content-type': 'text/plain; charset=utf-8' }).end(refusal)
      } else reply.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => reply.destroy())
    })
    return true
  }
}

/** As in Vite, a leading dot in `allowed` admits a domain and all under it. */
function isAllowedHost(header: string | undefined, allowed: AllowedHosts): boolean {
  if (allowed === true) return true
  const [, ipv6, name] =
    /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(header?.toLowerCase() ?? '') ?? []
  if (isIP(ipv6 ?? name ?? '')) return true
  if (!name) return false
  const { APP_URL = '', HOST = '' } = process.env
  return ['.localhost', HOST, URL.canParse(APP_URL) ? new URL(APP_URL).hostname : '', ...allowed]
    .map((host) => host.toLowerCase())
    .some((host) => (host.startsWith('.') ? `.${name}`.endsWith(host) : name === host))
}
