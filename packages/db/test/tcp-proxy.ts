import { once } from 'node:events'
import { connect, createServer, type AddressInfo, type Socket } from 'node:net'

/** Stands between a client and the tests' PostgreSQL, to play a network that loses packets. */
export async function startProxy(databaseUrl: string) {
  const url = new URL(databaseUrl)
  const target = { host: url.hostname, port: Number(url.port) }
  const sockets = new Set<Socket>()
  let isSilent = false
  const server = createServer((client) => {
    const upstream = connect(target)
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ] as const) {
      sockets.add(from)
      from.on('data', (data) => isSilent || to.write(data))
      from.on('error', () => {}).on('close', () => to.destroy())
    }
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  url.host = `127.0.0.1:${(server.address() as AddressInfo).port}`
  const dropConnections = () => sockets.forEach((socket) => socket.destroy())
  return {
    url: url.href,
    goSilent: () => void (isSilent = true),
    recover: () => (dropConnections(), void (isSilent = false)),
    close: () => (dropConnections(), void server.close()),
  }
}
