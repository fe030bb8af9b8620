import type { Change, ChangeFeed, DatabaseLog } from '../types.js'

export const EVERYTHING: readonly Change[] = [{ model: '*', kind: 'update' }]

type Listener = (changes: readonly Change[]) => void

export interface Listeners {
  subscribe: ChangeFeed['subscribe']
  /** Whether a listener cares which rows were written. */
  isByRow(): boolean
  emit: Listener
}

/** A listener that throws troubles neither the others nor the write that woke it. */
export function createListeners(log: DatabaseLog): Listeners {
  const subscriptions = new Set<{ listener: Listener }>()
  const byRow = new Set<object>()
  return {
    subscribe(listener, options) {
      const subscription = { listener }
      subscriptions.add(subscription)
      if (options?.byRow) byRow.add(subscription)
      return () => {
        subscriptions.delete(subscription)
        byRow.delete(subscription)
      }
    },
    isByRow: () => byRow.size > 0,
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
