import { ANY_ROW, isAnyRow, unite, type Change, type RowScope } from '@app/kit/server'
import { EVERYTHING } from './change-feed.js'

// Two versions of an app hear each other during a deployment, so this format may only grow:
// {"from":"<process>","changes":[["Task","update",7,{"userId":[51]}],["Tag","create"]]}
// A change is its model, its kind, its id or null, and its scope. Release 1 has no scopes.

/** PostgreSQL refuses a NOTIFY payload of 8,000 bytes or more. */
const MAX_BYTES = 7999
const MAX_CHANGES_PER_GROUP = 100

/** Changes by kind and model. */
export type Batch = Map<string, Change[]>

/** Merges changes into a batch, whose size is bounded by the number of models. */
export function addToBatch(batch: Batch, changes: readonly Change[]): void {
  for (const change of changes) {
    const key = `${change.kind} ${change.model}`
    const group = batch.get(key) ?? []
    const same = change.id === undefined ? -1 : group.findIndex(({ id }) => id === change.id)
    if (same >= 0) group[same] = merge(group[same]!, change)
    else group.push(change)
    const isCovered = group.some(({ id, scope }) => id === undefined && !scope)
    batch.set(
      key,
      isCovered || group.length > MAX_CHANGES_PER_GROUP ? [group.reduce(merge)] : group,
    )
  }
}

function merge(a: Change, b: Change): Change {
  const scope = unite(a.scope ?? ANY_ROW, b.scope ?? ANY_ROW)
  return changeOf(a.model, a.kind, a.id === b.id ? a.id : undefined, scope)
}

/** Fits a batch into one payload. It widens the largest groups first, and never drops a change. */
export function encodeBatch(from: string, batch: Batch): string {
  const whole = JSON.stringify({ from, changes: [...batch.values()].flat().map(encodeChange) })
  if (Buffer.byteLength(whole) <= MAX_BYTES) return whole

  const groups = [...batch.values()].map(measure)
  let size = groups.reduce((sum, { bytes }) => sum + bytes, bytesOf({ from, changes: [] }))
  while (size > MAX_BYTES) {
    const largest = groups.filter(canWiden).sort((a, b) => b.bytes - a.bytes)[0]
    if (!largest) return JSON.stringify({ from, changes: EVERYTHING.map(encodeChange) })
    size -= largest.bytes
    size += Object.assign(largest, measure([widen(largest.changes)])).bytes
  }
  return JSON.stringify({ from, changes: groups.flatMap((it) => it.changes.map(encodeChange)) })
}

function measure(changes: Change[]): { changes: Change[]; bytes: number } {
  return { changes, bytes: bytesOf(changes.map(encodeChange)) }
}

function canWiden({ changes }: { changes: Change[] }): boolean {
  return changes.length > 1 || changes[0]!.id !== undefined || changes[0]!.scope !== undefined
}

/** Several changes become one. One loses its longest field, and in the end its id. */
function widen(changes: Change[]): Change {
  if (changes.length > 1) return changes.reduce(merge)
  const { model, kind, id, scope } = changes[0]!
  if (!scope) return { model, kind }
  const fields = Object.entries(scope).sort(([, a], [, b]) => b.length - a.length)
  return changeOf(model, kind, id, Object.fromEntries(fields.slice(1)))
}

function encodeChange({ model, kind, id, scope }: Change): unknown[] {
  if (scope) return [model, kind, id ?? null, scope]
  return id === undefined ? [model, kind] : [model, kind, id]
}

function bytesOf(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(value))
}

/** A payload that cannot be read, such as that of a bare `NOTIFY`, means anything may have changed. */
export function decodePayload(payload: string): { from?: unknown; changes: readonly Change[] } {
  try {
    const { from, changes } = JSON.parse(payload) as { from: unknown; changes: unknown[][] }
    return { from, changes: changes.map(decodeChange) }
  } catch {
    return { changes: EVERYTHING }
  }
}

function decodeChange([name, verb, id, scope]: unknown[]): Change {
  return changeOf(
    typeof name === 'string' ? name : '*',
    verb === 'create' || verb === 'delete' ? verb : 'update',
    typeof id === 'string' || typeof id === 'number' ? id : undefined,
    isScope(scope) ? scope : ANY_ROW,
  )
}

function isScope(value: unknown): value is RowScope {
  const isDigests = (it: unknown): boolean => Array.isArray(it) && it.every(Number.isInteger)
  return typeof value === 'object' && value !== null && Object.values(value).every(isDigests)
}

function changeOf(model: string, kind: Change['kind'], id: Change['id'], scope: RowScope): Change {
  return { model, kind, ...(id !== undefined && { id }), ...(!isAnyRow(scope) && { scope }) }
}
