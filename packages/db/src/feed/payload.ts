import type { Change } from '../types.js'
import { EVERYTHING } from './change-feed.js'

// Two versions of an app hear each other during a deployment, so this format may only grow:
// {"from":"<process>","changes":[["Task","update",7],["Tag","create"]]}

/** PostgreSQL refuses a NOTIFY payload of 8,000 bytes or more. */
const MAX_BYTES = 7999
const MAX_IDS_PER_GROUP = 100

type Id = NonNullable<Change['id']>

/** Changes by kind and model. A group without `ids` stands for any of the model's rows. */
export type Batch = Map<string, { model: string; kind: Change['kind']; ids?: Set<Id> }>

/** Merges changes into a batch, whose size is bounded by the number of models. */
export function addToBatch(batch: Batch, changes: readonly Change[]): void {
  for (const { model, kind, id } of changes) {
    const key = `${kind} ${model}`
    const group = batch.get(key) ?? { model, kind, ids: new Set<Id>() }
    batch.set(key, group)
    if (id === undefined || (group.ids?.add(id).size ?? 0) > MAX_IDS_PER_GROUP) delete group.ids
  }
}

/** Fits a batch into one payload, giving up as few ids as it can and never a change. */
export function encodeBatch(from: string, batch: Batch): string {
  const groups = [...batch.values()].map(({ model, kind, ids }) =>
    ids ? [...ids].map((id) => [model, kind, id]) : [[model, kind]],
  )
  const largestFirst = groups.toSorted((a, b) => bytes(b) - bytes(a))
  for (;;) {
    const message = { from, changes: groups.flat() }
    if (bytes(message) <= MAX_BYTES) return JSON.stringify(message)
    const group = largestFirst.shift()
    if (!group) return JSON.stringify({ from, changes: [['*', 'update']] })
    group.splice(0, group.length, group[0]!.slice(0, 2))
  }
}

function bytes(value: unknown): number {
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

function decodeChange([name, verb, id]: unknown[]): Change {
  const model = typeof name === 'string' ? name : '*'
  const kind = verb === 'create' || verb === 'delete' ? verb : 'update'
  return typeof id === 'string' || typeof id === 'number' ? { model, kind, id } : { model, kind }
}
