// @vitest-environment happy-dom
import nodeConsole from 'node:console'
import {
  configureClient,
  getQueryClient,
  operations,
  queryOptions,
  resetSession,
  useInfiniteQuery,
  useQuery,
  type Client,
} from '@app/operations'
import { HttpError } from '@app/operations/server'
import { cleanup, renderHook } from '@testing-library/react'
import type { TestDatabase } from 'test-support/database'
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest'
import * as server from '../../test/instance.js'
import { configureRealtime, getSocket, useSocket, useSocketListener } from '../index.js'
import { socketOf } from './connection.js'

// Requests go to one instance and the socket to another, as they may behind a load balancer.

const api = operations as Client<typeof server.operations>
const { onGetTasks } = server
let db: TestDatabase
let otherDatabase: TestDatabase['database']
let web: server.Instance
let sockets: server.Instance

beforeAll(async () => {
  db = await server.createDatabase('postgresql')
  otherDatabase = await server.reopen(db)
  web = await server.startInstance(db.database)
  const setup = (io: any) =>
    io.on('connection', (socket: any) =>
      socket.on('whoAmI', (reply: any) => reply(socket.data.user.name)),
    )
  sockets = await server.startInstance(
    otherDatabase,
    { authRequired: true, setup },
    { baseDir: '/shop' },
  )
  window.location.href = web.url
  configureRealtime({ url: `${sockets.url}/shop/` })
  socketOf('/').io.reconnectionDelay(10).reconnectionDelayMax(10)
  getQueryClient().setDefaultOptions({ queries: { staleTime: Infinity, retry: false } })
  vi.spyOn(nodeConsole, 'error').mockImplementation(() => {})
})
beforeEach(async () => {
  await db.database.client.task.deleteMany()
  onGetTasks.mockReset()
})
afterEach(() => {
  cleanup()
  getQueryClient().clear()
})
afterAll(async () => {
  for (const namespace of ['/', '/_live']) socketOf(namespace).disconnect()
  await Promise.all([web.close(), sockets.close()])
  await Promise.all([db.close(), otherDatabase.close()])
})

const addTask = (text: string) => db.database.client.task.create({ data: { text } })

function show<T>(hook: () => T) {
  const { result, unmount } = renderHook(hook)
  return Object.assign(() => result.current, { unmount })
}
const showTasks = () => show(() => useQuery(api.getTasks, undefined, { live: true }).data?.join())

async function logInAs(name: string) {
  const { headers } = await server.logIn(db.database, name)
  configureClient({ headers })
  socketOf('/').io.opts.extraHeaders = headers
  resetSession()
}

describe('a live query', () => {
  test('sees a write made during its first fetch, before the socket is open', async () => {
    onGetTasks.mockImplementationOnce(() => addTask('Milk'))
    await expect.poll(showTasks()).toBe('Milk')
  })

  test("follows other people's writes, while a plain one does not", async () => {
    const [tasks, page] = [showTasks(), show(() => useQuery(api.getPage, 0).data)]
    await expect.poll(() => [tasks(), page()]).toEqual(['', []])
    await addTask('Milk')
    await expect.poll(tasks).toBe('Milk')
    await addTask('Eggs')
    await expect.poll(tasks).toBe('Milk,Eggs')
    expect(page()).toEqual([])
  })

  test('ends a burst on its last write, having asked far less often', async () => {
    const tasks = showTasks()
    await expect.poll(tasks).toBe('')
    const start = performance.now()
    for (let n = 1; n <= 100; n++) await addTask(String(n))
    await expect.poll(tasks).toMatch(/,100$/)
    expect(onGetTasks.mock.calls.length).toBeLessThan(3 + (performance.now() - start) / 250)
  })

  test('catches up after a lost connection', async () => {
    const tasks = showTasks()
    await expect.poll(() => [tasks(), socketOf('/_live').connected]).toEqual(['', true])
    const manager = socketOf('/').io
    const { path } = manager.opts
    manager.opts.path = '/nowhere'
    for (const { conn } of sockets.realtime.io.of('/_live').sockets.values()) conn.close()
    await server.next(socketOf('/_live'), 'connect_error')
    await addTask('Milk')
    manager.opts.path = path
    await expect.poll(tasks).toBe('Milk')
  })

  test('recovers from a refetch that fails', async () => {
    const tasks = showTasks()
    await expect.poll(tasks).toBe('')
    onGetTasks.mockRejectedValueOnce(new HttpError(503))
    await addTask('Milk')
    await expect.poll(tasks).toBe('Milk')
  })

  test.each([true, false])('may have been prefetched, with live: %s', async (live) => {
    await getQueryClient().prefetchQuery(queryOptions(api.getTasks, undefined, { live }))
    await addTask('Milk')
    const tasks = showTasks()
    expect(tasks()).toBe('')
    await expect.poll(tasks).toBe('Milk')
  })

  test('is watched once for all its components, until the last is gone', async () => {
    const sent: [string, number][] = []
    socketOf('/_live').onAnyOutgoing((event, id) => sent.push([event, id]))
    const [first, second] = [showTasks(), showTasks()]
    await expect.poll(second).toBe('')
    first.unmount()
    await addTask('Milk')
    await expect.poll(second).toBe('Milk')
    second.unmount()
    socketOf('/_live').offAnyOutgoing()
    const watches = sent.filter(([event]) => event === 'watch')
    expect(watches).toHaveLength(onGetTasks.mock.calls.length)
    expect(sent.at(-1)).toEqual(['unwatch', watches.at(-1)![1]])
  })

  test('may be infinite', async () => {
    await addTask('Milk')
    await addTask('Eggs')
    const list = show(() => ({
      ...useInfiniteQuery(api.getPage, {
        live: true,
        initialPageParam: 0,
        getPageArgs: (skip) => skip,
        getNextPageParam: (_page, pages) => pages.length,
      }),
    }))
    const texts = () => list().data?.pages.map(([task]) => task?.text)
    await expect.poll(texts).toEqual(['Milk'])
    await list().fetchNextPage()
    await db.database.client.task.updateMany({ data: { text: 'Tea' } })
    await expect.poll(texts).toEqual(['Tea', 'Tea'])
  })
})

describe('when the user changes', () => {
  test('a socket that was turned away connects, and later speaks for the next user', async () => {
    const isConnected = show(() => useSocket().isConnected)
    await server.next(getSocket(), 'connect_error')
    expect(isConnected()).toBe(false)
    const unsent = vi.fn()
    getSocket().emit('whoAmI', unsent)
    await logInAs('Ann')
    await expect.poll(isConnected).toBe(true)
    expect(await getSocket().emitWithAck('whoAmI')).toBe('Ann')
    await logInAs('Bob')
    expect(await getSocket().emitWithAck('whoAmI')).toBe('Bob')
    expect(unsent).not.toHaveBeenCalled()
  })

  test('a live query stays live', async () => {
    await logInAs('Ann')
    const text = show(() => useQuery(api.getPrivate, undefined, { live: true }).data)
    await expect.poll(text).toBe('Ann 0')
    await logInAs('Bob')
    await expect.poll(text).toBe('Bob 0')
    await addTask('Milk')
    await expect.poll(text).toBe('Bob 1')
  })
})

test('useSocketListener calls the latest function, while mounted', async () => {
  await logInAs('Ann')
  const heard: string[] = []
  const { rerender, unmount } = renderHook(
    (label) => useSocketListener('news', (text: string) => heard.push(`${label} ${text}`)),
    { initialProps: 'old' },
  )
  await expect.poll(() => getSocket().connected).toBe(true)
  rerender('new')
  web.realtime.io.emit('news', 'one')
  await expect.poll(() => heard).toEqual(['new one'])
  unmount()
  web.realtime.io.emit('news', 'two')
  await server.next(getSocket(), 'news')
  expect(heard).toEqual(['new one'])
})
