import { TooManyRequests } from '../errors.js'

export type Queue = <T>(work: () => Promise<T>) => Promise<T>

/** Runs at most `width` tasks at once, in order. Past `maxWaiting`, a task is refused with 429. */
export function createQueue(width: number, maxWaiting = Infinity): Queue {
  const waiting: (() => void)[] = []
  let running = 0

  return async (work) => {
    if (running < width) running++
    else if (waiting.length >= maxWaiting) throw new TooManyRequests(5)
    else await new Promise<void>((resolve) => waiting.push(resolve))
    try {
      return await work()
    } finally {
      // The place passes straight to the next task, so that a newcomer cannot take it as well. That
      // task waits for a turn of the event loop: SQLite answers without one, and a queue of refused
      // logins would otherwise drain in a single tick while every other request stood still.
      const next = waiting.shift()
      if (next) setImmediate(next)
      else running--
    }
  }
}
