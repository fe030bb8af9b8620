/** Runs one reload at a time, and lets requests wait for the last. */
export interface Reloader {
  /** Reloads now, or once more after the reload under way. */
  reload(): void
  /** Reloads if a file has changed. A reload under way checks for itself when it ends. */
  check(): void
  /** Resolves when no reload is under way or waiting. */
  idle(): Promise<void>
  /** Waits for the reload under way, and starts no other. */
  close(): Promise<void>
}

/** `run` must not reject. */
export function createReloader(run: () => Promise<void>, isStale: () => boolean): Reloader {
  let busy: Promise<void> | undefined
  let wanted = false
  let closed = false

  async function work(): Promise<void> {
    do {
      wanted = false
      await run()
    } while (!closed && (wanted || isStale()))
    busy = undefined
  }
  function reload(): void {
    wanted = true
    if (!closed) busy ??= work()
  }

  return {
    reload,
    check() {
      if (!busy && isStale()) reload()
    },
    idle: async () => busy,
    async close() {
      closed = true
      await busy
    },
  }
}
