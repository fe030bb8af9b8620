import { NodeWebSocket } from 'socket.io-client'

const OPEN = 1

/**
 * Socket.IO's WebSocket transport; in a browser bundle, `NodeWebSocket` is the browser's. The
 * original also writes to a connection that is closing, as one is after a logout. The packet is
 * lost either way, but the browser would log an error that nothing can catch.
 */
export class QuietWebSocket extends NodeWebSocket {
  override doWrite(...args: Parameters<NodeWebSocket['doWrite']>): void {
    if ((this.ws as WebSocket | null)?.readyState === OPEN) super.doWrite(...args)
  }
}
