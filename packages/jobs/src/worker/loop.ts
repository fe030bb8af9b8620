import type { Logger } from '@app/kit/server'

const RETRY_MS = 1000
/** Timers overflow after 24 days, and drift while a machine sleeps. */
const LONGEST_PAUSE_MS = 30_000

export interface Loop {
  /** Cuts the pause short, or skips the next one. */
  wake(): void
  /** Resolves when the step in progress has ended. */
  stop(): Promise<void>
}

/**
 * Repeats `step`, which returns how many milliseconds to pause. A step that throws is tried again,
 * and a run of failures is logged once.
 */
export function startLoop(label: string, log: Logger, step: () => Promise<number>): Loop {
  let isStopped = false
  let isWoken = false
  let endPause: (() => void) | undefined

  async function run(): Promise<void> {
    let isFailing = false
    while (!isStopped) {
      isWoken = false
      let pause = RETRY_MS
      try {
        pause = await step()
        isFailing = false
      } catch (error) {
        if (!isFailing)
          log.warn(`${label} failed, and will be retried: ${(error as Error).message}`)
        isFailing = true
      }
      if (isWoken) continue
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, Math.min(pause, LONGEST_PAUSE_MS))
        endPause = () => resolve(clearTimeout(timer))
      })
    }
  }

  function wake(): void {
    isWoken = true
    endPause?.()
  }

  // The first step waits for the caller to finish setting up.
  const running = new Promise(setImmediate).then(run)
  return {
    wake,
    stop() {
      isStopped = true
      wake()
      return running
    },
  }
}
