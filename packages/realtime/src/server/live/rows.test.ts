import type { IncomingMessage, ServerResponse } from 'node:http'
import { createRunner } from '@app/kit/server'
import type { TestDatabase } from 'test-support/database'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import {
  connectLive,
  createDatabase,
  logIn,
  reopen,
  startInstance,
  ticketFor,
  type Instance,
} from '../../../test/instance.js'
import { defineRealtime } from '../index.js'

// Queries and writes go to one instance, and sockets to another.
let db: TestDatabase
let other: TestDatabase['database']
let web: Instance
let sockets: Instance
beforeAll(async () => {
  db = await createDatabase('postgresql')
  other = await reopen(db)
  web = await startInstance(db.database)
  sockets = await startInstance(other)
})
afterAll(async () => {
  await Promise.all([web.close(), sockets.close()])
  await Promise.all([other.close(), db.close()])
})

/** Resolves when the sockets' instance has heard of all that `write` did to notes. */
async function heard(write: () => Promise<unknown>) {
  const hasHeard = new Promise<void>((resolve) => {
    const stop = other.changes.subscribe((changes) => {
      if (!changes.some(({ model }) => model === 'Note')) return
      stop()
      resolve()
    })
  })
  await Promise.all([write(), hasHeard])
}
const addNote = (ownerId: number) =>
  heard(() => db.database.client.note.create({ data: { ownerId } }))

async function twoUsers() {
  const logins = [await logIn(db.database, 'Ann'), await logIn(db.database, 'Bob')]
  await addNote(logins[0]!.userId)
  const users = await Promise.all(
    logins.map(async ({ userId, headers }) => {
      const since = performance.now()
      const ticket = await ticketFor(web.url, 'get-my-notes', headers)
      const live = await connectLive(sockets.url, headers)
      return { userId, watch: () => live.watch(1, ticket, since), live, ticket }
    }),
  )
  const stale = () =>
    Promise.all(
      users.map(({ live, ticket }) => live.settle(ticket).then(() => live.stale().length)),
    )
  return { users, ann: users[0]!, stale }
}

test("a write wakes its owner's query on another instance, and nobody else's", async () => {
  const { users, ann, stale } = await twoUsers()
  for (const user of users) user.watch()
  expect(await stale()).toEqual([0, 0])
  await addNote(ann.userId)
  expect(await stale()).toEqual([1, 0])
})

test('so does a write between the fetch and the watch', async () => {
  const { users, ann, stale } = await twoUsers()
  await addNote(ann.userId)
  for (const user of users) user.watch()
  expect(await stale()).toEqual([1, 0])
})

test("release 1's notice, which has no scope, wakes every reader of the model", async () => {
  const { users, stale } = await twoUsers()
  for (const user of users) user.watch()
  expect(await stale()).toEqual([0, 0])
  const notice = '{"from":"release 1","changes":[["Note","update",7]]}'
  await heard(() => db.database.untrackedSql(`SELECT pg_notify('app_changes', $1)::text`, [notice]))
  expect(await stale()).toEqual([1, 1])
})

test('a socket with too many keys watches whole models', async () => {
  const { ann } = await twoUsers()
  const ticket = await ticketFor(web.url, 'get-hundred-notes')
  const live = await connectLive(sockets.url)
  for (let id = 1; id <= 102; id++) live.watch(id, ticket)
  await live.settle(ticket)
  await addNote(ann.userId)
  await live.settle(ticket)
  expect(live.stale()).toEqual([101, 102])
})

test('in development, a query is told once why it watches a whole model', async () => {
  const log = { info: vi.fn(), warn: vi.fn(), error: vi.fn() }
  const host = { ...createRunner({ log }), mode: 'development', database: other, log, baseDir: '' }
  const running = await defineRealtime()['~plugin'].start({ ...host, allowedOrigins: [] } as any)
  onTestFinished(() => running.stop!())
  const access = { reads: new Set(['Tag']), writes: new Set<string>(), rows: [] }
  await other.track(access, () => other.client.user.findMany({ include: { notes: true } }))
  const req = { headers: { 'x-app-live': '1' } } as unknown as IncomingMessage
  const res = { setHeader() {} } as unknown as ServerResponse
  for (let i = 0; i < 2; i++)
    running.afterQuery!({ name: 'all', req, res, identity: null, ...access })
  expect(log.info.mock.calls.flat()).toEqual([
    'The live query all refetches after every write to Tag, because it lists Tag in `entities`, and read none of its rows.',
    'The live query all refetches after every write to User, because User.findMany() limits none of its keys (id) to at most 100 values.',
  ])
})
