import type { Duplex } from 'node:stream'
import type { RunningPlugin } from '@app/kit/server'
import { createOriginPolicy, sendError } from '@app/operations/adapter'
import { HttpError } from '@app/operations/server'
import type { Server } from 'socket.io'
import { SOCKET_PATH } from '../protocol.js'
import type { Host } from './types.js'

/** Hands Socket.IO its requests and upgrades, once their origin has passed. */
export function acceptClients(
  { engine }: Server,
  { appUrl, allowedOrigins, baseDir }: Host,
): Required<Pick<RunningPlugin, 'handle' | 'upgrade'>> & { drain(): void } {
  const policy = createOriginPolicy({ appUrl, allowedOrigins })
  let isDraining = false

  return {
    upgrade(req, socket, head) {
      if (req.url?.split('?', 1)[0] !== baseDir + SOCKET_PATH) return false
      if (isDraining) refuse(socket, '503 Service Unavailable')
      else if (!policy.allows(req)) refuse(socket, '403 Forbidden')
      else engine.handleUpgrade(req, socket, head)
      return true
    },
    // Long polling. Our own client never uses it, but every other Socket.IO client starts with it.
    handle(req, res, next) {
      if (req.url?.split('?', 1)[0] !== SOCKET_PATH) return next()
      if (policy.preflight(req, res)) return
      const cors = policy.corsHeaders(req)
      for (let i = 0; i < cors.length; i += 2) res.setHeader(cors[i]!, cors[i + 1]!)
      // JSONP lets any site read the answer through a script tag, which sends no Origin.
      const isJsonp = new URL(req.url, 'http://localhost').searchParams.has('j')
      if (isDraining) sendError(res, new HttpError(503))
      else if (isJsonp || !policy.allows(req)) sendError(res, new HttpError(403))
      else engine.handleRequest(req as Parameters<typeof engine.handleRequest>[0], res)
    },
    drain() {
      isDraining = true
      // Clients reconnect after a closed transport, though not after a `disconnect()`.
      engine.close()
    },
  }
}

function refuse(socket: Duplex, status: string): void {
  socket.on('error', () => socket.destroy())
  socket.end(`HTTP/1.1 ${status}\r\nConnection: close\r\n\r\n`, () => socket.destroy())
}
