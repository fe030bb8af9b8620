// One write, and many live clients whose sockets are on another instance than their requests.
// Build the packages, then: node test/bench/live.js
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { io } from 'socket.io-client'

const ROUNDS = 7
const schemaText = `datasource db {
  provider = "postgresql"
}

model Task {
  id Int @id @default(autoincrement())
}`

if (process.send) await serve(JSON.parse(process.argv[2]))
else await main()

async function serve({ url, client }) {
  const { openDatabase, readSchema } = await import('@app/db')
  const { action, createOperationsHandler, query } = await import('@app/operations/server')
  const { defineRealtime, mountRealtime } = await import('@app/realtime/server')
  const { PrismaClient } = await import(pathToFileURL(client).href)
  const database = await openDatabase({ PrismaClient, url, schema: readSchema(schemaText) })
  const operations = {
    count: query({ handler: (_args, { entities }) => entities.Task.count() }),
    add: action({ handler: (_args, { entities }) => entities.Task.create({ data: {} }) }),
  }
  // Each client has a session of its own, so that no two share a ticket.
  const authenticate = ({ headers }) => ({ user: { id: 1 }, session: headers.authorization })
  const server = createServer()
  const options = { server, database, authenticate, userEntity: 'User' }
  const { afterQuery } = await mountRealtime(defineRealtime(), options)
  server.on('request', createOperationsHandler({ operations, database, authenticate, afterQuery }))
  await once(server.listen({ port: 0, host: '127.0.0.1', backlog: 2048 }), 'listening')
  process.on('message', () => process.send(process.cpuUsage()))
  process.on('disconnect', () => process.exit())
  process.send(`http://127.0.0.1:${server.address().port}`)
}

async function main() {
  const { generateClient, migrateDev, startEmbeddedPostgres } = await import('@app/db/tools')
  const { build } = await import('vite')
  const scratch = join(import.meta.dirname, '../../.tmp')
  await mkdir(scratch, { recursive: true })
  const root = await mkdtemp(join(scratch, 'bench-live-'))
  const dir = await mkdtemp(join(tmpdir(), 'bench-live-'))
  const postgres = await startEmbeddedPostgres({ dir })
  const children = []
  try {
    await writeFile(join(root, 'schema.prisma'), schemaText)
    await generateClient({ root })
    await migrateDev({ root, url: postgres.url, name: 'init' })
    const rolldownOptions = { output: { entryFileNames: 'client.mjs' } }
    const ssr = join(root, '.app/prisma/client.ts')
    await build({ root, configFile: false, logLevel: 'error', build: { ssr, rolldownOptions } })
    const settings = JSON.stringify({ url: postgres.url, client: join(root, 'dist/client.mjs') })
    const start = async () => {
      const child = fork(import.meta.filename, [settings])
      children.push(child)
      return { child, url: (await once(child, 'message'))[0] }
    }
    const [web, sockets] = [await start(), await start()]
    const rows = []
    for (const count of [100, 1000]) rows.push(await measure(count, web, sockets))
    console.table(rows)
  } finally {
    for (const child of children) child.kill()
    await postgres.stop()
    await Promise.all([root, dir].map((path) => rm(path, { recursive: true, force: true })))
  }
}

async function call(url, name, authorization = 'writer') {
  const headers = { 'content-type': 'application/json', 'x-app-live': '1', authorization }
  const body = '{"json":null}'
  const response = await fetch(`${url}/operations/${name}`, { method: 'POST', headers, body })
  return { ticket: response.headers.get('x-app-live'), value: (await response.json()).json }
}

function next(socket, event) {
  return new Promise((resolve) => socket.once(event, (...args) => resolve(args)))
}

async function cpuMs({ child }) {
  child.send('cpu')
  const [{ user, system }] = await once(child, 'message')
  return (user + system) / 1000
}

async function connect(web, sockets, session) {
  const options = { transports: ['websocket'], extraHeaders: { authorization: session } }
  const socket = io(`${sockets.url}/_live`, { ...options, forceNew: true })
  let [since] = await next(socket, 'ready')
  return {
    socket,
    async fetchAndWatch() {
      const { ticket, value } = await call(web.url, 'count', session)
      socket.emit('watch', 1, [ticket], since)
      // Watches are answered in order, so this refusal shows that the real one has arrived.
      socket.emit('watch', 2, [ticket, 'no ticket'], since)
      await next(socket, 'refused')
      return value
    },
    stale: async () => ([, since] = await next(socket, 'stale')),
  }
}

async function measure(count, web, sockets) {
  const clients = []
  for (let n = 0; n < count; n++) clients.push(await connect(web, sockets, `session ${n}`))
  let [expected] = await Promise.all(clients.map((client) => client.fetchAndWatch()))
  const samples = []
  for (let round = 0; round < ROUNDS; round++) {
    const cpuBefore = await cpuMs(sockets)
    const start = performance.now()
    await Promise.all([...clients.map((client) => client.stale()), call(web.url, 'add')])
    const told = performance.now() - start
    const values = await Promise.all(clients.map((client) => client.fetchAndWatch()))
    const refetched = performance.now() - start
    expected++
    if (values.some((value) => value !== expected)) throw new Error('A client got an old count')
    samples.push({ told, refetched, cpu: ((await cpuMs(sockets)) - cpuBefore) / count })
  }
  for (const { socket } of clients) socket.disconnect()
  const median = (key) => samples.map((sample) => sample[key]).sort((a, b) => a - b)[ROUNDS >> 1]
  return {
    clients: count,
    'all told (ms)': Math.round(median('told')),
    'all refetched (ms)': Math.round(median('refetched')),
    "sockets' CPU per client (µs)": Math.round(median('cpu') * 1000),
  }
}
