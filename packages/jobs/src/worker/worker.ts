import type { PluginHost } from '@app/kit/server'
import type { Definition } from '../definition/definition.js'
import type { Store } from '../store/store.js'
import { runAttempt } from './attempt.js'
import { startLoop, type Loop } from './loop.js'

const POLL_MS = 500

export interface Worker extends Loop {
  /** After `stop`, resolves when the running jobs have ended. */
  whenIdle(): Promise<unknown>
  /** Resolves when no job is due or running. */
  runDue(): Promise<void>
}

/** Takes due jobs from the store, up to each one's concurrency. `definitions` may grow. */
export function startWorker(
  host: PluginHost,
  store: Store,
  definitions: readonly Definition[],
): Worker {
  const running = new Map<Promise<void>, Definition>()
  const roomFor = (definition: Definition) =>
    definition.concurrency - [...running.values()].filter((it) => it === definition).length

  async function fill(definition: Definition): Promise<void> {
    for (const stored of await store.take(definition, roomFor(definition))) {
      const attempt = runAttempt(host, store, definition, stored).then(() => {
        running.delete(attempt)
        loop.wake()
      })
      running.set(attempt, definition)
    }
  }

  /** Says whether there was any work: due, or running when it looked. */
  async function look(): Promise<boolean> {
    const wasBusy = running.size > 0
    const free = definitions.filter((it) => roomFor(it) > 0)
    const due = await store.findDue(free.map(({ name }) => name))
    await Promise.all(free.filter(({ name }) => due.has(name)).map(fill))
    return wasBusy || due.size > 0
  }

  // One look at a time, or two would both fill the same free places.
  let lastLook: Promise<unknown> = Promise.resolve()
  const lookInTurn = () => (lastLook = lastLook.then(look, look))

  const loop = startLoop('Looking for jobs', host.log, () => lookInTurn().then(() => POLL_MS))

  return {
    ...loop,
    whenIdle: () => Promise.all(running.keys()),
    async runDue() {
      while (await lookInTurn()) if (running.size > 0) await Promise.race(running.keys())
    },
  }
}
