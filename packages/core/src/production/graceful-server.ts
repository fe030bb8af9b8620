import { once } from 'node:events'
import { createServer, type RequestListener, type Server } from 'node:http'
import { Server as NetServer } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'

/** A request may already be on its way down a connection that looks idle. */
const idleGrace = 500

export interface GracefulServer {
  server: Server
  /** Stops accepting connections, and resolves when every request has been answered. */
  close(): Promise<void>
}

export function createGracefulServer(handle: RequestListener): GracefulServer {
  let isClosing = false
  const server = createServer(
    // Idle connections outlast a load balancer's usual 60 s, so that it is the side that ends them.
    { keepAliveTimeout: 65_000, headersTimeout: 20_000, connectionsCheckingInterval: 5_000 },
    (req, res) => {
      if (isClosing) res.shouldKeepAlive = false
      handle(req, res)
    },
  )

  async function close(): Promise<void> {
    isClosing = true
    // Connections that the system has queued would be reset, so let the event loop take them first.
    await sleep(20)
    const closed = once(server, 'close')
    // The http server's own close() would cut idle connections at once.
    NetServer.prototype.close.call(server)
    const sweep = setInterval(() => server.closeIdleConnections(), idleGrace)
    await closed
    clearInterval(sweep)
  }

  return { server, close }
}
