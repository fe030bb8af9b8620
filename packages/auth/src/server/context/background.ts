import type { Logger } from '@app/kit/server'

/** Work that no request waits for. A failure is logged as `Could not <what>`. */
export interface Background {
  run(what: string, work: () => Promise<unknown>): void
  /** Runs `work` after a delay, in place of whatever was waiting under the same key. */
  schedule(key: string, delay: number, what: string, work: () => Promise<unknown>): void
  /** Drops what is scheduled, and gives what is running a few seconds to finish. */
  stop(): Promise<void>
}

export function createBackground(log: Logger, detached: <T>(work: () => T) => T): Background {
  const running = new Set<Promise<unknown>>()
  const timers = new Map<string, NodeJS.Timeout>()
  let isStopped = false

  function run(what: string, work: () => Promise<unknown>): void {
    const task = detached(async () => work())
      .catch((error: unknown) => log.error(`Could not ${what}`, { error }))
      .finally(() => running.delete(task))
    running.add(task)
  }

  return {
    run,
    schedule(key, delay, what, work) {
      if (isStopped) return
      clearTimeout(timers.get(key))
      const fire = (): void => {
        timers.delete(key)
        run(what, work)
      }
      timers.set(key, setTimeout(fire, delay).unref())
    },
    async stop() {
      isStopped = true
      for (const timer of timers.values()) clearTimeout(timer)
      timers.clear()
      await new Promise((resolve) => {
        const deadline = setTimeout(resolve, 3000)
        void Promise.all(running).then(() => resolve(clearTimeout(deadline)))
      })
    },
  }
}
