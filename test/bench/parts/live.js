// One write, and many live clients whose sockets are on another instance than their requests.
import { once } from 'node:events'
import { io } from 'socket.io-client'
import { builtApp, post, resetSessions, startApp } from '../harness/app.js'
import { printTable, withSpread } from '../harness/report.js'
import { stopAll } from '../harness/server.js'
import { protocols } from '../peers/protocols.js'

const [warmUpRounds, rounds] = [2, 7]

export default async function measureLive() {
  const app = await builtApp('postgresql')
  const sessions = await resetSessions(app, 1000)
  const [web, sockets] = [await startApp(app, 'live'), await startApp(app, 'live')]
  const rows = []
  // The larger goes first, so that it is not the smaller that pays for compiling the code.
  for (const count of [1000, 100])
    rows.unshift(await measure(sessions.slice(0, count), web, sockets))
  printTable('Live clients of one query, PostgreSQL', rows)
  await stopAll([web, sockets])
}

async function measure(sessions, web, sockets) {
  const clients = []
  for (const { cookie } of sessions) clients.push(await connect(web, sockets, cookie))
  const refetchAll = () => Promise.all(clients.map((client) => client.fetchAndWatch()))
  let [before] = await refetchAll()

  const samples = []
  for (let round = -warmUpRounds; round < rounds; round++) {
    const cpuBefore = await sockets.ask('cpu')
    const start = performance.now()
    const write = call(web, 'touch', sessions[0].cookie)
    await Promise.all([write, ...clients.map((client) => client.stale())])
    const told = performance.now() - start
    const versions = await refetchAll()
    const refetched = performance.now() - start
    if (versions.some((version) => version <= before)) throw new Error('A client got an old row.')
    before = versions[0]
    const cpu = ((await sockets.ask('cpu')) - cpuBefore) / clients.length
    if (round >= 0) samples.push({ told, refetched, cpu })
  }
  for (const { socket } of clients) socket.disconnect()

  const column = (key) => withSpread(samples.map((sample) => sample[key]))
  return {
    Clients: clients.length,
    'All told, ms': column('told'),
    'All refetched, ms': column('refetched'),
    'Socket server’s CPU for each, µs': column('cpu'),
  }
}

async function call(server, name, cookie) {
  const { path, body } = protocols.app.encode(name, { id: 1 })
  const response = await post(server, path, body, { cookie, 'x-app-live': '1' })
  const value = protocols.app.decode(await response.text())
  return { ticket: response.headers.get('x-app-live'), value }
}

/** Speaks the protocol of @app/realtime's client, which allows one connection for each process. */
async function connect(web, sockets, cookie) {
  const options = { transports: ['websocket'], extraHeaders: { cookie }, reconnection: false }
  const socket = io(`${sockets.url}/_live`, { ...options, forceNew: true })
  const next = (event) => once(socket, event, { signal: AbortSignal.timeout(30_000) })
  let [since] = await next('ready')
  return {
    socket,
    async fetchAndWatch() {
      const { ticket, value } = await call(web, 'task', cookie)
      socket.emit('watch', 1, [ticket], since)
      // Watches are answered in order, so this refusal shows that the real one has arrived.
      socket.emit('watch', 2, [ticket, 'no ticket'], since)
      await next('refused')
      return value.updatedAt
    },
    stale: async () => ([, since] = await next('stale')),
  }
}
