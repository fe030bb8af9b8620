import { openDatabase } from '@app/db'
import { expect, onTestFinished, test, vi } from 'vitest'
import { createNotes, startInstance } from '../../../test/host.js'
import { job } from '../../index.js'
import { openStore } from '../open-store.js'

test('an idle worker commits nothing, so it wakes no live query of another process', async () => {
  const notes = await createNotes('sqlite')
  const other = await openDatabase(notes)
  onTestFinished(() => other.close().then(notes.close))
  const later = job({ leaseSeconds: 1, schedule: { cron: '0 0 29 2 *' }, handler() {} })
  const statements = vi.spyOn(notes.database, 'untrackedSql')
  await startInstance(notes.database, { later })
  await later.delay(3600).submit()
  const version = () => other.untrackedSql('SELECT data_version FROM pragma_data_version')
  const before = await version()

  statements.mockClear()
  await (await openStore(notes.database)).tidy()
  await expect.poll(() => statements.mock.calls.length).toBeGreaterThan(6)
  expect(statements.mock.calls.filter(([sql]) => !sql.startsWith('SELECT '))).toEqual([])
  expect(await version()).toEqual(before)
})

test('jobs are forgotten a week after they end', async () => {
  const notes = await createNotes('sqlite')
  onTestFinished(notes.close)
  const task = job({ handler() {} })
  const { runJobs } = await startInstance(notes.database, { task })
  const [old, recent, waiting] = [
    await task.submit(),
    await task.submit(),
    await task.delay(99).submit(),
  ]
  await runJobs()
  const age = 'UPDATE _app_jobs SET finished_at = finished_at - ? * 86400000 WHERE id = ?'
  await notes.database.untrackedSql(age, [8, old.id])
  await notes.database.untrackedSql(age, [6, recent.id])
  await (await openStore(notes.database)).tidy()
  expect(await Promise.all([old, recent, waiting].map((it) => it.status()))).toMatchObject([
    null,
    { state: 'completed' },
    { state: 'queued' },
  ])
})
