export interface Watch {
  /** Model names; `*` stands for all of them. */
  readonly reads: readonly string[]
  onStale(): void
}

/** Who waits for which models, and when each was last written, by `performance.now()`. */
export interface WriteIndex {
  /** Calls `onStale` once: now, if a write was heard at or after `since`, or else at the next. */
  add(watch: Watch, since: number): void
  remove(watch: Watch): void
  write(model: string): void
}

export function createWriteIndex(): WriteIndex {
  const readers = new Map<string, Set<Watch>>()
  // Anything may have been written before this instance began to listen.
  let lastAnyWrite = performance.now()
  const lastWrite = new Map([['*', lastAnyWrite]])

  function writtenAt(model: string): number {
    if (model === '*') return lastAnyWrite
    return Math.max(lastWrite.get(model) ?? -Infinity, lastWrite.get('*')!)
  }

  function remove(watch: Watch): void {
    for (const model of watch.reads) readers.get(model)?.delete(watch)
  }

  return {
    remove,
    add(watch, since) {
      if (watch.reads.some((model) => writtenAt(model) >= since)) return watch.onStale()
      for (const model of watch.reads) {
        readers.set(model, (readers.get(model) ?? new Set()).add(watch))
      }
    },
    write(model) {
      lastAnyWrite = performance.now()
      lastWrite.set(model, lastAnyWrite)
      for (const read of model === '*' ? readers.keys() : [model, '*']) {
        for (const watch of readers.get(read) ?? []) {
          remove(watch)
          watch.onStale()
        }
      }
    },
  }
}
