import { expect, test } from 'vitest'
import { pluginOf } from '../test/host.js'
import { job } from './index.js'

const handler = () => {}
function problemsOf(jobs: Parameters<typeof pluginOf>[0]) {
  const problems = pluginOf(jobs).check!({
    schema: { provider: 'sqlite', models: [] },
    routePaths: [],
  })
  return problems.map(({ message, fix }) => `${message} ${fix}`)
}

test.each([
  [{ handler: undefined }, 'has no `handler`'],
  [{ shedule: {} }, 'Did you mean `schedule`?'],
  [{ timeout: 5 }, 'Did you mean `timeoutSeconds`?'],
  [{ retry: -1 }, 'an invalid `retry`'],
  [{ retry: { delay: 5 } }, 'unknown option `retry.delay`'],
  [{ concurrency: 0 }, 'a whole number from 1'],
  [{ priority: 1.5 }, 'an invalid `priority`'],
  [{ key: '' }, 'an invalid `key`'],
  [{ input: {} }, 'a Standard Schema'],
  [{ schedule: '0 3 * * *' }, 'an invalid `schedule`'],
  [{ schedule: {} }, 'five or six fields'],
  [{ schedule: { cron: '0 3' } }, 'five or six fields'],
  [{ schedule: { cron: '61 * * * *' } }, 'bad cron expression'],
  [{ schedule: { cron: '0 0 30 2 *' } }, 'bad cron expression'],
  [{ schedule: { cron: '0 3 * * *', timezone: 'Mars/Base' } }, 'unknown time zone'],
])('names the mistake in %j', (options, text) => {
  expect(problemsOf({ report: job({ handler, ...options } as any) })).toEqual([
    expect.stringContaining(text),
  ])
})

test('a job has one name, fit for a queue', () => {
  const a = job({ handler })
  expect(problemsOf({ a, b: a })).toEqual([expect.stringContaining('a and b are the same')])
  expect(problemsOf({ 'a b': a })).toEqual([expect.stringContaining('cannot name a queue')])
})

test('describes its jobs', () => {
  const nightly = job({ entities: ['Note'], schedule: { cron: '0 3 * * *' }, handler })
  expect(pluginOf({ nightly, plain: job({ handler }) }).describe!()).toEqual({
    jobs: [
      { name: 'nightly', entities: ['Note'], schedule: '0 3 * * *', timezone: 'UTC' },
      { name: 'plain', entities: null, schedule: null, timezone: null },
    ],
  })
})
