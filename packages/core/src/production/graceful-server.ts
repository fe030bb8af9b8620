import { once } from 'node:events'
import { createServer, type RequestListener, type Server, type ServerResponse } from 'node:http'
import { Server as NetServer, type Socket } from 'node:net'
import { setImmediate as nextTurn } from 'node:timers/promises'

/** A request may already be on its way down a connection that looks idle. */
const idleGrace = 500
/** New connections may never stop coming. */
const acceptDeadline = 1000

export interface GracefulServer {
  server: Server
  /** Stops accepting connections, and resolves when every request has been answered. */
  close(): Promise<void>
}

export function createGracefulServer(handle: RequestListener): GracefulServer {
  let isClosing = false
  const sockets = new Set<Socket>()

  const server = createServer(
    // Idle connections outlast a load balancer's usual 60 s, so that it is the side that ends them.
    { keepAliveTimeout: 65_000, headersTimeout: 20_000, connectionsCheckingInterval: 5_000 },
    (req, res) => {
      if (isClosing) res.shouldKeepAlive = false
      handle(req, res)
    },
  )
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))))

  function closeIdle(): void {
    server.closeIdleConnections()
    // Node counts a connection that has sent nothing as busy, and browsers open those in advance.
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy()
  }

  async function close(): Promise<void> {
    await acceptQueued(server)
    const closed = once(server, 'close')
    // The http server's own close() would cut idle connections at once.
    NetServer.prototype.close.call(server)
    // Not sooner: a client that is told to close would connect again, into the queue that is reset.
    isClosing = true
    for (const res of [...sockets].map(responseOn)) if (res) res.shouldKeepAlive = false
    // Timers run before the event loop reads, so wait for it to take what has arrived.
    const sweep = setInterval(() => setImmediate(closeIdle), idleGrace)
    await closed
    clearInterval(sweep)
  }

  return { server, close }
}

/** Node's own record of the response under way. Keeping another would cost time on every request. */
function responseOn(socket: Socket): ServerResponse | null | undefined {
  return (socket as { _httpMessage?: ServerResponse | null })._httpMessage
}

/** Closing the port resets the connections that the system has queued. Node takes one a turn. */
async function acceptQueued(server: Server): Promise<void> {
  const deadline = Date.now() + acceptDeadline
  let quietTurns = 0
  const onConnection = (): void => void (quietTurns = 0)
  server.on('connection', onConnection)
  while (quietTurns++ < 2 && Date.now() < deadline) await nextTurn()
  server.off('connection', onConnection)
}
