import { expect, test } from 'vitest'
import { password, setUpApps } from '../../../test/app.js'

const { start, suite } = setUpApps('postgresql')

test('a change of password cannot deadlock with a revocation of its session', async () => {
  const app = await start()
  const { user, visitor } = await app.member()
  const sessions = app.raw.authSession
  const own = await sessions.findFirst({ where: { userId: user.id } })
  await sessions.create({ data: { ...own, id: 'other' } })
  const waiting = () => app.raw.$queryRaw`
    SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`

  let change: Promise<{ status: number }> | undefined
  // One statement locks its rows in turn. This is such a statement, halted between two of them.
  await suite.database.transaction(async () => {
    await sessions.delete({ where: { id: 'other' } })
    const body = { currentPassword: password, newPassword: 'brand new 2' }
    change = visitor.post('/auth/change-password', body)
    await expect.poll(() => suite.database.detached(async () => waiting())).toHaveLength(1)
    await sessions.delete({ where: { id: own.id } })
  })
  expect((await change!).status).toBe(200)
  await app.logIn(user.username, 'brand new 2')
})
