import { once } from 'node:events'
import { connect, createServer, type AddressInfo, type Socket } from 'node:net'

/** Stands between a client and the tests' PostgreSQL, to play a network that loses packets. */
export async function startProxy(databaseUrl: string) {
  const url = new URL(databaseUrl)
  const target = { host: url.hostname, port: Number(url.port) }
  const sockets = new Set<Socket>()
  const cut = new Set<Socket>()
  let isSilent = false
  const server = createServer((client) => {
    const upstream = connect(target)
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ] as const) {
      sockets.add(from)
      from.on('data', (data) => isSilent || cut.has(from) || to.write(data))
      from.on('error', () => {}).on('close', () => cut.has(from) || to.destroy())
    }
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  url.host = `127.0.0.1:${(server.address() as AddressInfo).port}`
  const dropConnections = () => sockets.forEach((socket) => socket.destroy())
  return {
    url: url.href,
    goSilent: () => void (isSilent = true),
    /** As in a fail-over: the open connections say no more, not even goodbye, and new ones work. */
    cutOpenConnections: () => sockets.forEach((socket) => cut.add(socket)),
    recover: () => (dropConnections(), void (isSilent = false)),
    close: () => (dropConnections(), void server.close()),
  }
}
