import { setMaxListeners } from 'node:events'
import type { AppFacts, Logger, OwnRunner, Plugin, RunningPlugin } from '@app/kit/server'

/** How long a reload or the end of a test waits for background work. Production has its own limit. */
const backgroundWait = 3000

export interface Shutdown {
  /** Aborts when `drain` is first called. */
  draining: AbortSignal
  /** Closes long-lived connections and stops taking jobs. */
  drain(): Promise<void>
  /** Drains, waits for background work, and stops the plugins. */
  stop(): Promise<void>
  /** Names the work that has not ended: `mail verification (2)`. */
  unfinished(): string[]
  /** Whether some plugin could not drain or stop. */
  hasFailed(): boolean
}

interface Parts {
  running: ReadonlyMap<Plugin, RunningPlugin>
  runner: OwnRunner
  log: Logger
  mode: AppFacts['mode']
}

export function createShutdown({ running, runner, log, mode }: Parts): Shutdown {
  const controller = new AbortController()
  // Every open stream listens.
  setMaxListeners(0, controller.signal)
  let drained: Promise<void> | undefined
  let hasFailed = false

  async function callEach(step: 'drain' | 'stop'): Promise<void> {
    for (const [{ name }, plugin] of [...running].toReversed()) {
      try {
        await plugin[step]?.()
      } catch (error) {
        hasFailed = true
        runner.report(error, { kind: 'plugin', name }, `The plugin ${name} failed to ${step}`)
      }
    }
  }

  function drain(): Promise<void> {
    controller.abort()
    return (drained ??= callEach('drain'))
  }

  function unfinished(): string[] {
    const counts = new Map<string, number>()
    for (const { kind, name } of runner.unfinished()) {
      counts.set(`${kind} ${name}`, (counts.get(`${kind} ${name}`) ?? 0) + 1)
    }
    return [...counts].map(([label, count]) => (count > 1 ? `${label} (${count})` : label))
  }

  async function settle(): Promise<void> {
    if (mode === 'production') return runner.settled()
    await unlessAborted(runner.settled(), AbortSignal.timeout(backgroundWait)).catch(() =>
      log.warn('The app stopped with work still running', { work: unfinished() }),
    )
  }

  return {
    draining: controller.signal,
    drain,
    async stop() {
      await drain()
      await settle()
      await callEach('stop')
      // `server.onError` may be sending what went wrong in the step above.
      if (mode === 'production') await runner.settled()
    },
    unfinished,
    hasFailed: () => hasFailed,
  }
}

/** Rejects with the signal's reason as soon as it aborts. `work` itself goes on. */
export function unlessAborted<T>(
  work: T | Promise<T>,
  signal: AbortSignal | undefined,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason)
    if (signal?.aborted) abort()
    signal?.addEventListener('abort', abort)
    void Promise.resolve(work)
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener('abort', abort))
  })
}
