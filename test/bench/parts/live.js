// One write, and many live clients whose sockets are on another instance than their requests:
// first all on one row, then each on rows of its own.
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { io } from 'socket.io-client'
import { builtApp, post, resetSessions, startApp } from '../harness/app.js'
import { withPrisma } from '../harness/project.js'
import { median, printGoal, printTable, range, withSpread } from '../harness/report.js'
import { stopAll } from '../harness/server.js'
import { protocols } from '../peers/protocols.js'

const [warmUpRounds, rounds] = [2, 7]
/** Above the ids of the users that all parts share. */
const firstOwnId = 100_000

export default async function measureLive() {
  const app = await builtApp('postgresql')
  const sessions = await resetSessions(app, 1000)
  const [web, sockets] = [await startApp(app, 'live'), await startApp(app, 'live')]
  const rows = []
  // The larger goes first, so that it is not the smaller that pays for compiling the code.
  for (const count of [1000, 100])
    rows.unshift(await measure(sessions.slice(0, count), web, sockets))
  printTable('Live clients of one query, PostgreSQL', rows)
  await measureOwnRows(app, web, sockets)
  await stopAll([web, sockets])
}

async function measureOwnRows(app, web, sockets) {
  const sessions = await addUsersWithTasks(app, 10_000)
  const clients = []
  const results = []
  for (const count of [1000, 10_000]) {
    while (clients.length < count) {
      const next = sessions.slice(clients.length, clients.length + 20)
      clients.push(...(await Promise.all(next.map((it) => watchOwnTasks(web, sockets, it.cookie)))))
    }
    results.push({ count, ...(await writeInTurn(clients, web, sockets)) })
  }
  for (const { socket } of clients) socket.disconnect()
  await withPrisma(app, ({ user }) => user.deleteMany({ where: { id: { gte: firstOwnId } } }))

  printTable(
    'Live clients that each watch their own rows, PostgreSQL',
    results.map(({ count, refetches, fresh, cpu }) => ({
      Clients: count,
      'Refetches for each write': refetches,
      'Fresh data, ms': withSpread(fresh),
      'Both servers’ CPU above idle, µs': withSpread(cpu),
    })),
  )
  const [few, many] = results
  printGoal('the number of refetches for a write', many.refetches, { atMost: 1 })
  printGoal('the time to fresh data, in ms,', median(many.fresh), { atMost: 100 })
  const growth = median(many.cpu) / median(few.cpu)
  printGoal('the cost of a write with 10,000 clients over that with 1,000', growth, {
    atMost: 1.25,
  })
}

async function addUsersWithTasks(app, count) {
  const sessions = await resetSessions(app, count)
  await withPrisma(app, async (prisma) => {
    const { password } = await prisma.user.findFirst()
    const ids = range(count).map((n) => firstOwnId + n)
    await prisma.user.createMany({ data: ids.map((id) => ({ id, username: `u${id}`, password })) })
    await prisma.task.createMany({
      data: ids.map((id) => ({ id, userId: id, description: 'Milk' })),
    })
    await prisma.$executeRawUnsafe(`UPDATE "AuthSession" s SET "userId" = ${firstOwnId - 1} + n
      FROM (SELECT id, row_number() OVER () AS n FROM "AuthSession") numbered
      WHERE numbered.id = s.id`)
  })
  return sessions
}

async function watchOwnTasks(web, sockets, cookie) {
  const client = await connect(web, sockets, cookie, 'tasks')
  const [{ id }] = await client.fetchAndWatch()
  return { ...client, cookie, id }
}

async function writeInTurn(clients, web, sockets) {
  const [warmUpWrites, writes] = [300, 100]
  let told = 0
  const count = (ids) => (told += ids.length)
  for (const { socket } of clients) socket.on('stale', count)
  const cpuNow = async () => (await web.ask('cpu')) + (await sockets.ask('cpu'))

  const [fresh, cpu] = [[], []]
  for (const [i, client] of clients.slice(-warmUpWrites - writes).entries()) {
    const cpuBefore = await cpuNow()
    const start = performance.now()
    await Promise.all([call(web, 'touch', client.cookie, client.id), client.stale()])
    const [task] = await client.fetchAndWatch()
    if (!task.isDone) throw new Error('A client got an old row.')
    if (i < warmUpWrites) continue
    fresh.push(performance.now() - start)
    const [cpuAfter, end] = [await cpuNow(), performance.now()]
    // Heartbeats and session checks go on with no write, so take off as long a spell of them.
    await sleep(end - start)
    const [idleCpu, idleTime] = [(await cpuNow()) - cpuAfter, performance.now() - end]
    cpu.push(cpuAfter - cpuBefore - (idleCpu * (end - start)) / idleTime)
  }
  for (const { socket } of clients) socket.off('stale', count)
  return { refetches: told / (warmUpWrites + writes), fresh, cpu }
}

async function measure(sessions, web, sockets) {
  const clients = []
  for (const { cookie } of sessions) clients.push(await connect(web, sockets, cookie, 'task'))
  const refetchAll = () =>
    Promise.all(clients.map(async (client) => (await client.fetchAndWatch()).updatedAt))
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

async function call(server, name, cookie, id = 1) {
  const { path, body } = protocols.app.encode(name, { id })
  const response = await post(server, path, body, { cookie, 'x-app-live': '1' })
  const value = protocols.app.decode(await response.text())
  return { ticket: response.headers.get('x-app-live'), value }
}

/** Speaks the protocol of @app/realtime's client, which allows one connection for each process. */
async function connect(web, sockets, cookie, query) {
  const options = { transports: ['websocket'], extraHeaders: { cookie }, reconnection: false }
  const socket = io(`${sockets.url}/_live`, { ...options, forceNew: true })
  const next = (event) => once(socket, event, { signal: AbortSignal.timeout(30_000) })
  let [since] = await next('ready')
  return {
    socket,
    async fetchAndWatch() {
      const { ticket, value } = await call(web, query, cookie)
      socket.emit('watch', 1, [ticket], since)
      // Watches are answered in order, so this refusal shows that the real one has arrived.
      socket.emit('watch', 2, [ticket, 'no ticket'], since)
      await next('refused')
      return value
    },
    stale: async () => ([, since] = await next('stale')),
  }
}
