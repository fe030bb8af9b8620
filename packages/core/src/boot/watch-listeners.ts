import type { EventEmitter } from 'node:events'

type Listener = (...args: unknown[]) => void

export interface ListenerWatch {
  /** Runs `work`, and notes the listeners that are added meanwhile. */
  during<T>(work: () => Promise<T>): Promise<T>
  removeAdded(): void
}

/** In development one server outlives many runs of `server.setup`, whose listeners would pile up. */
export function watchListeners(emitter: EventEmitter): ListenerWatch {
  const added: [event: string | symbol, listener: Listener][] = []
  const note = (event: string | symbol, listener: Listener): void => {
    added.push([event, listener])
  }
  return {
    during(work) {
      emitter.on('newListener', note)
      return work().finally(() => emitter.off('newListener', note))
    },
    removeAdded() {
      for (const [event, listener] of added.splice(0)) emitter.off(event, listener)
    },
  }
}
