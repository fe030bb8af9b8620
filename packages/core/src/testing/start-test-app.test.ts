import { afterEach, expect, test, vi } from 'vitest'
import { project, runApp } from '../../test/run-app.js'

afterEach(() => vi.unstubAllEnvs())

test.each(['sqlite', 'postgresql'] as const)(
  'each start has its own %s database',
  async (provider) => {
    vi.stubEnv('DATABASE_URL', 'file:/must/not/be/opened.db')
    const { root, generated } = await project(provider)
    const options = { root, generated, postgresUrl: process.env.TEST_POSTGRES_URL }
    const seeds = {
      starter: (prisma: any) => prisma.task.create({ data: { description: 'Milk' } }),
    }
    const [first, second] = [await runApp({ seeds }, options), await runApp({ seeds }, options)]
    await first.seed('starter')
    expect([await first.prisma.task.count(), await second.prisma.task.count()]).toEqual([1, 0])
    await expect(first.seed('startr')).rejects.toThrow('Did you mean `starter`?')
    await first.stop()
    await expect(first.get('/_app/health')).rejects.toThrow()
  },
)

test('a plugin that fails to start stops those before it', async () => {
  const stop = vi.fn()
  const auth = { '~plugin': { name: 'auth', start: () => ({ stop }) } }
  const realtime = { '~plugin': { name: 'realtime', start: () => Promise.reject(new Error('no')) } }
  await expect(runApp({ auth, realtime })).rejects.toThrow('no')
  expect(stop).toHaveBeenCalledOnce()
})
