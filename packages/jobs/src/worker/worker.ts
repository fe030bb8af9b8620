import type { PluginHost } from '@app/kit/server'
import type { Definition } from '../definition/definition.js'
import type { Queue } from '../queue/queue.js'
import { findDueQueues } from '../queue/statements.js'
import { runAttempt } from './attempt.js'
import { startLoop, type Loop } from './loop.js'

const POLL_MS = 500

export interface Worker extends Loop {
  /** After `stop`, resolves when the running jobs have ended. */
  whenIdle(): Promise<unknown>
}

/** Takes due jobs from pg-boss, up to each one's concurrency. */
export function startWorker(
  host: PluginHost,
  queue: Queue,
  definitions: readonly Definition[],
): Worker {
  const lanes = definitions.map((definition) => ({ definition, running: new Set<Promise<void>>() }))

  async function fill({ definition, running }: (typeof lanes)[number]): Promise<void> {
    const batchSize = definition.concurrency - running.size
    for (const stored of await queue.boss.fetch(definition.name, {
      batchSize,
      includeMetadata: true,
    })) {
      const attempt = runAttempt(host, queue, definition, stored).then(() => {
        running.delete(attempt)
        loop.wake()
      })
      running.add(attempt)
    }
  }

  const loop = host.database.detached(() =>
    startLoop('Looking for jobs', host.log, async () => {
      const free = lanes.filter(({ definition, running }) => running.size < definition.concurrency)
      const due = await findDueQueues(
        queue,
        free.map(({ definition }) => definition.name),
      )
      await Promise.all(free.filter(({ definition }) => due.has(definition.name)).map(fill))
      return POLL_MS
    }),
  )

  return { ...loop, whenIdle: () => Promise.all(lanes.flatMap(({ running }) => [...running])) }
}
