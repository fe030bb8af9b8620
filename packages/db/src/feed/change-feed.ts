import type { Change, DatabaseLog } from '../types.js'

export const EVERYTHING: readonly Change[] = [{ model: '*', kind: 'update' }]

type Listener = (changes: readonly Change[]) => void

export interface Listeners {
  subscribe(listener: Listener): () => void
  emit: Listener
}

/** A listener that throws troubles neither the others nor the write that woke it. */
export function createListeners(log: DatabaseLog): Listeners {
  const subscriptions = new Set<{ listener: Listener }>()
  return {
    subscribe(listener) {
      const subscription = { listener }
      subscriptions.add(subscription)
      return () => void subscriptions.delete(subscription)
    },
    emit(changes) {
      for (const { listener } of subscriptions) {
        try {
          listener(changes)
        } catch (error) {
          log.error('A listener for database changes threw.', { error })
        }
      }
    },
  }
}
