import { createRunner } from '@app/kit/server'
import type { HostDatabase, PluggableJob, PluginHost, RunningPlugin } from '@app/kit/server'
import { createTestDatabase } from 'test-support/database'
import { onTestFinished, vi } from 'vitest'
import type { JobTesting } from '../src/definition/types.js'

const quiet = { info() {}, warn() {}, error() {} }

export function createNotes(provider: 'sqlite' | 'postgresql') {
  const models = 'model Note {\n  id Int @id @default(autoincrement())\n  text String\n}'
  return createTestDatabase(provider, models, quiet)
}

export function pluginOf(jobs: Record<string, PluggableJob>) {
  return Object.values(jobs)[0]!['~plugin'](jobs)
}

/** Starts the jobs' plugin as the server would, until the test ends. */
export async function startInstance(
  database: HostDatabase,
  jobs: Record<string, PluggableJob>,
  overrides: Partial<PluginHost> = {},
) {
  const log = { info: vi.fn(), warn: vi.fn(), error: vi.fn() }
  const host = {
    mode: 'test',
    role: 'all',
    log,
    database,
    ...createRunner({ log }),
    ...overrides,
  } as PluginHost
  const running = (await pluginOf(jobs).start(host)) as Required<RunningPlugin>
  onTestFinished(async () => running.stop())
  const command = (...args: string[]) => pluginOf(jobs).commands!.jobs!.run(args, host)
  return { ...running, ...(running.testing as JobTesting), log, command }
}

/** A promise that the test settles. */
export function gate() {
  let open!: () => void
  const opened = new Promise<void>((resolve) => (open = resolve))
  return { opened, open }
}
