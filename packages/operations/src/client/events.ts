export interface Channel<Value> {
  emit(value: Value): void
  subscribe(listener: (value: Value) => void): () => void
}

export function createChannel<Value = void>(): Channel<Value> {
  const listeners = new Set<(value: Value) => void>()
  return {
    emit: (value) => listeners.forEach((listener) => listener(value)),
    subscribe(listener) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
  }
}

// Calls and the cache meet only here, so a program that only makes calls bundles no react-query.

/** The models that a settled call may have written. */
export const writes = createChannel<readonly string[]>()

/**
 * Runs `listener` with the models that each settled action may have written (`*` for any), until
 * the returned function is called.
 *
 * @example
 * onWrite((models) => models.includes('User') && reloadProfile())
 */
export function onWrite(listener: (models: readonly string[]) => void): () => void {
  return writes.subscribe(listener)
}

/** Fires when the identity changes, to abort the calls in flight. */
export const sessionEnd = createChannel()
