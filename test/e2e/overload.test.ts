import { openDatabase } from '@app/db'
import { action, createOperationsHandler, query } from '@app/operations/server'
import { createTestDatabase } from 'test-support/database'
import { listen } from 'test-support/http'
import { expect, onTestFinished, test } from 'vitest'

test('a flood gets 503 with Retry-After; when its callers leave, only their actions remain', async () => {
  const db = await createTestDatabase('postgresql', 'model Tag {\n  name String @id\n}')
  const log = { info() {}, warn() {}, error() {} }
  const database = await openDatabase<any>({ ...db, url: `${db.url}?connection_limit=1`, log })
  onTestFinished(() => database.close().then(db.close))
  const { tag } = database.client
  const operations = {
    countTags: query({ handler: () => tag.count() }),
    addTag: action({ handler: () => tag.create({ data: { name: 'kept' } }) }),
  }
  const server = await listen(createOperationsHandler({ operations, database }))
  onTestFinished(server.close)
  const leave = new AbortController()
  const call = (name: string) =>
    fetch(`${server.url}/operations/${name}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: '{"json":null}',
      signal: AbortSignal.any([leave.signal]),
    }).catch(() => undefined)
  const waiting = () => database.postgres!.pools()[0]!.waiting

  await database.transaction(
    async () => {
      await tag.count()
      void call('add-tag')
      await expect.poll(waiting).toBe(1)
      const refused = await Promise.race(Array.from({ length: 120 }, () => call('count-tags')))
      expect([refused?.status, refused?.headers.get('retry-after')]).toEqual([503, '5'])
      expect(await database.ping()).toBe(true)
      leave.abort()
      await expect.poll(waiting).toBe(1)
    },
    { timeout: 100_000 },
  )
  await expect.poll(() => tag.findMany()).toEqual([{ name: 'kept' }])
})
