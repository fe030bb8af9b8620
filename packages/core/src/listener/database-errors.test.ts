import { expect, onTestFinished, test, vi } from 'vitest'
import { startProxy } from '../../../db/test/tcp-proxy.js'
import { project, runApp } from '../../test/run-app.js'
import { api } from '../api/api.js'

const { root, generated } = await project('postgresql')

async function start(serverUrl = process.env.TEST_POSTGRES_URL!) {
  const apis = {
    add: api({
      method: 'POST',
      path: '/notes',
      handler: async (req, res, { entities }: any) =>
        res.json(await entities.Note.create({ data: req.body })),
    }),
    count: api({
      method: 'GET',
      path: '/notes',
      handler: async (_req, res, { entities }: any) => res.json(await entities.Note.count()),
    }),
  }
  const postgresUrl = new URL(serverUrl)
  postgresUrl.searchParams.set('connection_limit', '1')
  const onError = vi.fn()
  const logger = { info() {}, warn() {}, error() {} }
  const options = { root, generated, postgresUrl: postgresUrl.href }
  return { app: await runApp({ apis, server: { onError, logger } }, options), onError }
}

test('a NUL in text is a 422 from an API, and no error of the app', async () => {
  const { app, onError } = await start()
  const response = await app.post('/notes', JSON.stringify({ text: 'a\0b' }))
  expect([response.status, await response.text()]).toEqual([422, expect.stringContaining('NUL')])
  expect(onError).not.toHaveBeenCalled()
})

test('a long queue of API calls is cut with 503, while a busy pool still counts as healthy', async () => {
  const { app, onError } = await start()
  let release!: () => void
  const released = new Promise<void>((resolve) => (release = resolve))
  await new Promise((isHolding) => {
    void app.prisma.$transaction(() => (isHolding(true), released), { timeout: 100_000 })
  })

  const calls = Array.from({ length: 110 }, () => app.get('/notes'))
  const [first, health] = await Promise.all([Promise.race(calls), app.get('/_app/health')])
  release()
  expect([first.status, first.headers.get('retry-after'), health.status]).toEqual([503, '5', 200])
  const statuses = (await Promise.all(calls)).map(({ status }) => status)
  expect(new Set(statuses)).toEqual(new Set([200, 503]))
  expect(onError).not.toHaveBeenCalled()
})

test('health is 503 while the connections are silent, and 200 once they serve again', async () => {
  const proxy = await startProxy(process.env.TEST_POSTGRES_URL!)
  onTestFinished(proxy.close)
  const { app } = await start(proxy.url)
  const health = async () => (await app.get('/_app/health')).status
  expect([(await app.get('/notes')).status, await health()]).toEqual([200, 200])
  proxy.goSilent()
  await expect.poll(health).toBe(503)
  proxy.recover()
  await expect.poll(health).toBe(200)
})
