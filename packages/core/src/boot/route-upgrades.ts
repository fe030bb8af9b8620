import type { Server } from 'node:http'
import type { RunningApp } from '../runtime/contract.js'

/** Offers each WebSocket upgrade to the app's plugins, and refuses one that nobody can take. */
export function routeUpgrades(server: Server, running: RunningApp): void {
  server.on('upgrade', (req, socket, head) => {
    socket.on('error', () => socket.destroy())
    if (running.upgrade(req, socket, head)) return
    // Another listener is the user's own, from `server.setup`.
    if (server.listenerCount('upgrade') > 1) return
    socket.end('HTTP/1.1 404 Not Found\r\nConnection: close\r\n\r\n', () => socket.destroy())
  })
}
