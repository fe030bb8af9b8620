import type { PluginHost } from '@app/kit/server'
import { parseArgs, type Definition } from './definition/definition.js'
import { install } from './queue/install.js'
import { createJobClient, type JobClient } from './queue/job-client.js'
import { openQueue } from './queue/queue.js'
import { startScheduler } from './worker/scheduler.js'
import { startUpkeep } from './worker/upkeep.js'
import { startWorker } from './worker/worker.js'

interface RunningJobs {
  clients: ReadonlyMap<string, JobClient>
  drain(): Promise<void>
  stop(): Promise<void>
}

export async function startJobs(
  host: PluginHost,
  definitions: readonly Definition[],
): Promise<RunningJobs> {
  for (const it of definitions) if (it.schedule) await parseArgs(it, it.schedule.args)
  const queue = openQueue(host)
  try {
    await install(queue, definitions)
  } catch (error) {
    await queue.close()
    throw error
  }

  const worker = host.role === 'web' ? undefined : startWorker(host, queue, definitions)
  const loops = worker
    ? [
        startUpkeep(host.log, queue, definitions),
        ...definitions.flatMap((it) =>
          it.schedule ? startScheduler(host.log, queue, it, worker.wake) : [],
        ),
      ]
    : []

  async function drain(): Promise<void> {
    await Promise.all([worker, ...loops].map(async (loop) => loop?.stop()))
    // A reload does not wait: running jobs finish on the old code, beside the new.
    if (host.mode !== 'development') await worker?.whenIdle()
  }

  return {
    clients: new Map(
      definitions.map((it) => [it.name, createJobClient(host, queue, it, worker?.wake)]),
    ),
    drain,
    stop: () => drain().then(queue.close),
  }
}
