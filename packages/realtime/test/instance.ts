import type { IncomingMessage } from 'node:http'
import { openDatabase } from '@app/db'
import { action, createOperationsHandler, HttpError, query } from '@app/operations/server'
import { io, type ManagerOptions, type Socket } from 'socket.io-client'
import { createTestDatabase, type TestDatabase } from 'test-support/database'
import { listen } from 'test-support/http'
import { onTestFinished, vi } from 'vitest'
import { defineRealtime, mountRealtime, type MountOptions } from '../src/server/index.js'
import type { RealtimeConfig } from '../src/server/types.js'

const models = `model User {
  id   Int    @id @default(autoincrement())
  name String
  notes Note[]
}

model AuthSession {
  id     String @id
  userId Int
}

model Task {
  id   Int    @id @default(autoincrement())
  text String
}

model Note {
  id      Int    @id @default(autoincrement())
  ownerId Int
  owner   User   @relation(fields: [ownerId], references: [id], onDelete: Cascade)
}

model Tag {
  id Int @id @default(autoincrement())
}`

const quiet = () => ({ info: vi.fn(), warn: vi.fn(), error: vi.fn() })

export const createDatabase = (provider: 'sqlite' | 'postgresql') =>
  createTestDatabase(provider, models, quiet())

/** A second pool and change feed on the same database, as another process would have. */
export const reopen = ({ PrismaClient, url, schema }: TestDatabase) =>
  openDatabase<any>({ PrismaClient, url, schema, log: quiet() })

/** Makes a user with a session, whose id serves as the bearer token. */
export async function logIn({ client }: TestDatabase['database'], name: string, userId?: number) {
  userId ??= (await client.user.create({ data: { name } })).id as number
  const { id } = await client.authSession.create({ data: { id: crypto.randomUUID(), userId } })
  return { userId, session: id as string, headers: { authorization: `Bearer ${id}` } }
}

/** Lets a test count calls of `getTasks`, and step in after one has read. */
export const onGetTasks = vi.fn<() => unknown>()

export const operations = {
  getTasks: query({
    async handler(_args, { entities }) {
      const tasks: { text: string }[] = await (entities.Task as any).findMany({
        orderBy: { id: 'asc' },
      })
      await onGetTasks()
      return tasks.map(({ text }) => text)
    },
  }),
  getPage: query({
    handler: (skip: number, { entities }): Promise<{ text: string }[]> =>
      (entities.Task as any).findMany({ skip, take: 1, orderBy: { id: 'asc' } }),
  }),
  getPrivate: query({
    authRequired: true,
    handler: async (_args, { entities, user }) =>
      `${(user as any).name} ${await (entities.Task as any).count()}`,
  }),
  getMyNotes: query({
    authRequired: true,
    entities: ['Note'],
    handler: (_args, { entities, user }) =>
      (entities.Note as any).findMany({ where: { owner: { id: (user as any).id } } }),
  }),
  getHundredNotes: query({
    handler: (_args, { entities }) =>
      (entities.Note as any).findMany({
        where: { id: { in: Array.from({ length: 100 }, (_, i) => 1e6 + i) } },
      }),
  }),
  getRefused: query({
    async handler(_args, { entities }) {
      await (entities.Task as any).count()
      throw new HttpError(403)
    },
  }),
  addTask: action({
    handler: (text: string, { entities }) => (entities.Task as any).create({ data: { text } }),
  }),
}

/** One server: realtime and the operations above, on a loopback port. */
export async function startInstance(
  database: TestDatabase['database'],
  config: RealtimeConfig<string, any> = {},
  options: Partial<MountOptions> = {},
) {
  const log = quiet()
  const authenticate = vi.fn(async ({ headers }: IncomingMessage) => {
    const id = headers.authorization?.replace('Bearer ', '')
    const session = id && (await database.client.authSession.findUnique({ where: { id } }))
    const user =
      session && (await database.client.user.findUnique({ where: { id: session.userId } }))
    return user ? { user, session: id! } : null
  })
  const http = await listen()
  const realtime = defineRealtime(config)
  const settings = { server: http.server, database, authenticate, userEntity: 'User', log }
  const mounted = await mountRealtime(realtime, { ...settings, ...options }).catch(
    async (error) => {
      await http.close()
      throw error
    },
  )
  const { afterQuery } = mounted
  const handler = createOperationsHandler({ operations, database, authenticate, afterQuery, log })
  http.server.on('request', (req, res) => mounted.handle(req, res, () => handler(req, res)))
  let closing: Promise<void> | undefined
  const close = () => (closing ??= mounted.close().then(http.close))
  return { url: http.url, realtime, authenticate, log, close }
}

export type Instance = Awaited<ReturnType<typeof startInstance>>

/** `startInstance`, for the length of one test. */
export async function runInstance(...args: Parameters<typeof startInstance>) {
  const instance = await startInstance(...args)
  onTestFinished(instance.close)
  return instance
}

export const next = (socket: Socket, event: string) =>
  new Promise<any>((resolve) => socket.once(event, resolve))

/** A stock Socket.IO client that keeps the events it gets. Rejects if it is turned away. */
export async function connect(url: string, headers = {}, options: Partial<ManagerOptions> = {}) {
  const socket = io(url, {
    transports: ['websocket'],
    forceNew: true,
    reconnection: false,
    extraHeaders: headers,
    ...options,
  })
  onTestFinished(() => void socket.disconnect())
  const events: any[][] = []
  socket.onAny((...event) => events.push(event))
  await new Promise<void>((resolve, reject) =>
    socket.on('connect', resolve).on('connect_error', reject),
  )
  return Object.assign(socket, { events })
}

/** Runs a query as a live client would, and gives the ticket. */
export async function ticketFor(url: string, name: string, headers = {}) {
  const response = await fetch(`${url}/operations/${name}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'x-app-live': '1', ...headers },
    body: '{"json":null}',
  })
  await response.text()
  return response.headers.get('x-app-live')
}

/** Speaks the live protocol by hand. Instances here share the test's clock. */
export async function connectLive(url: string, headers = {}) {
  const socket = await connect(`${url}/_live`, headers)
  const idsOf = (name: string) =>
    socket.events.flatMap(([event, ids]) => (event === name ? ids : []))
  return {
    socket,
    stale: () => idsOf('stale') as number[],
    refused: () => idsOf('refused') as number[],
    watch: (id: number, ticket: unknown, since = performance.now()) =>
      socket.emit('watch', id, [ticket], since),
    /** Resolves once all that was due to this socket has arrived: a watch that is born stale has. */
    async settle(ticket: unknown) {
      const id = -Math.random()
      socket.emit('watch', id, [ticket], -1)
      await vi.waitUntil(() => idsOf('stale').includes(id), { timeout: 20_000, interval: 5 })
      for (const event of socket.events) {
        if (event[0] === 'stale') event[1] = event[1].filter((other: number) => other !== id)
      }
    },
  }
}
