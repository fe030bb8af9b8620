import { createTestDatabase } from 'test-support/database'
import { expect, onTestFinished, test, vi } from 'vitest'
import { models } from '../../test/run-app.js'
import { forgetSchedules } from './forget-schedules.js'

test("removes the schedules that @app/jobs stored, and nobody else's", async () => {
  const { database, close } = await createTestDatabase('postgresql', models)
  onTestFinished(close)
  const log = { info: vi.fn(), warn: vi.fn(), error: vi.fn() }
  const sql = (text: string) => database.untrackedSql(text)
  await forgetSchedules({ database, log })

  await sql('CREATE SCHEMA pgboss')
  await sql('CREATE TABLE pgboss.schedule (name text, data jsonb)')
  await sql(`INSERT INTO pgboss.schedule VALUES
    ('ours', '{"v":1,"superjson":"{}"}'), ('theirs', '{"to":"ann"}'), ('bare', NULL)`)
  await forgetSchedules({ database, log })
  expect(await sql('SELECT name FROM pgboss.schedule')).toEqual([
    { name: 'theirs' },
    { name: 'bare' },
  ])
  expect(log.warn).not.toHaveBeenCalled()
})
