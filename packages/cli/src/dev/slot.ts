/** Holds one costly thing across reloads. Calls must not overlap. */
export interface Slot<T> {
  readonly value: T | undefined
  /** Returns the thing, after replacing it if `key`, compared as JSON, is not the one it was made for. */
  get(key: unknown, create: () => T | Promise<T>): Promise<T>
  clear(): Promise<void>
}

export function createSlot<T>(dispose: (value: T) => Promise<void>): Slot<T> {
  let held: { key: string; value: T } | undefined
  async function clear(): Promise<void> {
    const old = held
    held = undefined
    if (old) await dispose(old.value)
  }
  return {
    get value() {
      return held?.value
    },
    async get(key, create) {
      const text = JSON.stringify(key)
      if (held?.key !== text) {
        await clear()
        held = { key: text, value: await create() }
      }
      return held.value
    },
    clear,
  }
}
