import { expect, test } from 'vitest'
import { setUpApps } from '../../../test/app.js'
import type { AuthContext } from '../context/context.js'
import { charge, refund } from './counters.js'

const { suite } = setUpApps('postgresql')

test('a refund holds no counter while it waits for another, so two cannot deadlock', async () => {
  const { database } = suite
  const rateLimits = database.client.authRateLimit
  const auth = { tables: { rateLimits } } as AuthContext
  const counters = ['first', 'second'].map((id) => ({ id, limit: 10, seconds: 900 }))
  const countOf = async (id: string) => (await rateLimits.findUnique({ where: { id } })).count
  await charge(auth, counters)

  let refunded: Promise<void> | undefined
  await database.transaction(async () => {
    await rateLimits.update({ where: { id: 'second' }, data: { count: { increment: 1 } } })
    refunded = database.detached(() => refund(auth, counters))
    await expect.poll(() => countOf('first')).toBe(0)
  })
  await refunded
  expect(await countOf('second')).toBe(1)
})
