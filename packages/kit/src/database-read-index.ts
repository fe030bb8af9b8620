import { ANY_ROW, overlaps, shapeOf, type RowRead, type RowScope } from './database-rows.js'

/** How many of each model's writes are remembered, for watches that begin after their read. */
const REMEMBERED_WRITES = 2048

export interface ReadWatch {
  /** From `summarizeReads`. It must not change while the watch is in the index. */
  readonly reads: readonly RowRead[]
  onStale(): void
}

/** Who waits for which rows. A write costs as much as the watches that share a key with it. */
export interface ReadIndex {
  /**
   * Calls `onStale` once: now, if a write to those rows may have been heard at or after `since`, a
   * reading of `performance.now()`, or else at the next one.
   */
  add(watch: ReadWatch, since: number): void
  remove(watch: ReadWatch): void
  /** Give it to `changes.subscribe`, with `{ byRow: true }`. */
  notify(changes: readonly { model: string; scope?: RowScope | undefined }[]): void
}

interface Entry {
  watch: ReadWatch
  model: string
  shape: string
  scope: RowScope
}

/** The reads of one model that pin the same fields. */
interface Group {
  entries: Set<Entry>
  byField: Map<string, Map<number, Set<Entry>>>
}

export function createReadIndex(): ReadIndex {
  const groupsByModel = new Map<string, Map<string, Group>>()
  const watches = new Map<ReadWatch, Entry[]>()
  const history = createHistory()

  function insert(entry: Entry): void {
    const groups = getOrAdd(groupsByModel, entry.model, () => new Map<string, Group>())
    const group = getOrAdd(groups, entry.shape, () => ({
      entries: new Set<Entry>(),
      byField: new Map(),
    }))
    group.entries.add(entry)
    for (const [field, values] of Object.entries(entry.scope)) {
      const byValue = getOrAdd(group.byField, field, () => new Map<number, Set<Entry>>())
      for (const value of values) getOrAdd(byValue, value, () => new Set<Entry>()).add(entry)
    }
  }

  function erase(entry: Entry): void {
    const groups = groupsByModel.get(entry.model)!
    const group = groups.get(entry.shape)!
    for (const [field, values] of Object.entries(entry.scope)) {
      const byValue = group.byField.get(field)!
      for (const value of values) {
        const entries = byValue.get(value)
        if (entries?.delete(entry) && entries.size === 0) byValue.delete(value)
      }
    }
    group.entries.delete(entry)
    if (group.entries.size === 0) groups.delete(entry.shape)
    if (groups.size === 0) groupsByModel.delete(entry.model)
  }

  function remove(watch: ReadWatch): boolean {
    watches.get(watch)?.forEach(erase)
    return watches.delete(watch)
  }

  function findWoken(model: string, scope: RowScope): ReadWatch[] {
    if (model === '*') return [...watches.keys()]
    const woken: ReadWatch[] = []
    for (const name of [model, '*']) {
      for (const group of groupsByModel.get(name)?.values() ?? []) {
        for (const entries of candidates(group, scope)) {
          for (const entry of entries) if (overlaps(entry.scope, scope)) woken.push(entry.watch)
        }
      }
    }
    return woken
  }

  return {
    remove,
    add(watch, since) {
      remove(watch)
      if (watch.reads.some((read) => history.wasWritten(read, since))) return watch.onStale()
      const entries = watch.reads.map(({ model, scope }) => ({
        watch,
        model,
        shape: shapeOf(scope),
        scope,
      }))
      entries.forEach(insert)
      watches.set(watch, entries)
    },
    notify(changes) {
      for (const { model, scope = ANY_ROW } of changes) {
        history.record(model, scope)
        for (const watch of findWoken(model, scope)) if (remove(watch)) watch.onStale()
      }
    },
  }
}

/** The entries that agree with a write on whichever field leaves the fewest. */
function candidates(group: Group, scope: RowScope): Set<Entry>[] {
  let fewest = [group.entries]
  let fewestCount = group.entries.size
  for (const field in scope) {
    const byValue = group.byField.get(field)
    if (!byValue) continue
    const sets = scope[field]!.flatMap((value) => byValue.get(value) ?? [])
    const count = sets.reduce((sum, { size }) => sum + size, 0)
    if (count < fewestCount) [fewest, fewestCount] = [sets, count]
  }
  return fewest
}

interface History {
  record(model: string, scope: RowScope): void
  /** True also when the writes since then are no longer all remembered. */
  wasWritten(read: RowRead, since: number): boolean
}

function createHistory(): History {
  const logs = new Map<string, { writes: { at: number; scope: RowScope }[]; forgottenAt: number }>()
  // Anything may have been written before the index began to listen.
  let everythingAt = performance.now()
  let lastWriteAt = everythingAt

  return {
    record(model, scope) {
      const at = (lastWriteAt = performance.now())
      if (model === '*') {
        everythingAt = at
        return logs.clear()
      }
      const log = getOrAdd(logs, model, () => ({ writes: [], forgottenAt: -Infinity }))
      if (log.writes.push({ at, scope }) < 2 * REMEMBERED_WRITES) return
      log.forgottenAt = log.writes.splice(0, REMEMBERED_WRITES).at(-1)!.at
    },
    wasWritten({ model, scope }, since) {
      if (!(since > (model === '*' ? lastWriteAt : everythingAt))) return true
      const log = logs.get(model)
      if (!log) return false
      if (log.forgottenAt >= since) return true
      for (let i = log.writes.length - 1; i >= 0 && log.writes[i]!.at >= since; i--) {
        if (overlaps(scope, log.writes[i]!.scope)) return true
      }
      return false
    },
  }
}

function getOrAdd<Key, Value>(map: Map<Key, Value>, key: Key, create: () => NoInfer<Value>): Value {
  let value = map.get(key)
  if (value === undefined) map.set(key, (value = create()))
  return value
}
