import { createServer } from 'node:http'
import type { Duplex } from 'node:stream'
import { createContext, createOriginPolicy, type RunningPlugin } from '@app/operations/adapter'
import { Server, type Namespace } from 'socket.io'
import { LIVE_NAMESPACE, SOCKET_PATH, TICKET_HEADER } from '../protocol.js'
import { guardNamespace } from './guard.js'
import { serveLiveQueries } from './live/serve.js'
import { createTickets } from './live/tickets.js'
import { admit } from './sessions/admit.js'
import { trackSessions } from './sessions/track-sessions.js'
import type { Host, RealtimeConfig, RealtimeServer } from './types.js'

/** Starts the Socket.IO server, and keeps it in `running` until it stops. */
export async function startRealtime(
  config: RealtimeConfig,
  host: Host,
  running: Set<RealtimeServer>,
): Promise<RunningPlugin> {
  const { database, log } = host
  const policy = createOriginPolicy({ appUrl: host.appUrl, allowedOrigins: host.allowedOrigins })
  const cluster =
    database.schema.provider === 'postgresql'
      ? (await import('./postgres/join-cluster.js')).joinCluster(database.url, log)
      : undefined
  const path = host.baseDir + SOCKET_PATH
  // This HTTP server never listens: the app hands over each upgrade.
  const io = new Server(createServer(), { path, transports: ['websocket'], serveClient: false })
  cluster?.attach(io)

  const tickets = createTickets(cluster)
  const sessions = trackSessions(host)
  const live = io.of(LIVE_NAMESPACE)
  prepare(live, false)
  const stopLive = serveLiveQueries(live, { tickets, sessions, changes: database.changes })
  prepareAppNamespaces(io, (namespace) => prepare(namespace, config.authRequired ?? false))

  function prepare(namespace: Namespace, authRequired: boolean): void {
    namespace.use(admit(sessions, authRequired, log))
    guardNamespace(namespace, log)
  }

  let isDraining = false
  function drain(): void {
    isDraining = true
    // Clients reconnect after a closed transport, though not after a `disconnect()`.
    io.engine.close()
  }

  async function stop(): Promise<void> {
    drain()
    sessions.stop()
    stopLive()
    await io.close()
    running.delete(io)
    await cluster?.close()
  }

  running.add(io)
  try {
    await cluster?.start(tickets.publicKey)
    await config.setup?.(io, createContext({ database, entities: config.entities }))
  } catch (error) {
    await stop()
    throw error
  }

  return {
    upgrade(req, socket, head) {
      if (req.url?.split('?', 1)[0] !== path) return false
      if (isDraining) refuse(socket, '503 Service Unavailable')
      else if (!policy.allows(req)) refuse(socket, '403 Forbidden')
      else io.engine.handleUpgrade(req, socket, head)
      return true
    },
    afterQuery({ req, res, identity, reads }) {
      if (!req.headers[TICKET_HEADER]) return
      res.setHeader(TICKET_HEADER, tickets.issue(identity?.session, reads))
    },
    drain,
    stop,
  }
}

/** Prepares the main namespace, and each that the app adds, before the app's code sees it. */
function prepareAppNamespaces(io: Server, prepare: (namespace: Namespace) => void): void {
  prepare(io.sockets)
  io.on('new_namespace', prepare)
  const of = io.of.bind(io)
  io.of = (name, listener) => {
    const namespace = of(name)
    // A pattern makes a parent namespace, of which `new_namespace` does not tell.
    if (typeof name !== 'string') prepare(namespace)
    return listener ? namespace.on('connection', listener) : namespace
  }
}

function refuse(socket: Duplex, status: string): void {
  socket.on('error', () => socket.destroy())
  socket.end(`HTTP/1.1 ${status}\r\nConnection: close\r\n\r\n`, () => socket.destroy())
}
