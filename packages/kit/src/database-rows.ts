// Which rows a read depends on, and which a write touched.

/**
 * For some of a model's key fields, the values that its rows can have. Each value is a 32-bit
 * digest, the same for any two values that the database may take as equal. `{}` is any row.
 */
export type RowScope = Readonly<Record<string, readonly number[]>>

export interface RowRead {
  /** `*` stands for every model. */
  model: string
  scope: RowScope
  /** Why the scope is empty, as the end of a sentence that begins with "because". */
  reason?: string
}

/** A field with more values than this is left out of a scope, which only widens it. */
export const MAX_SCOPE_VALUES = 100

export const ANY_ROW: RowScope = Object.freeze({})

export function isAnyRow(scope: RowScope): boolean {
  for (const _ in scope) return false
  return true
}

/** Two scopes may share a row, unless a field known to both has no value in common. */
export function overlaps(a: RowScope, b: RowScope): boolean {
  for (const field in a) {
    if (!Object.hasOwn(b, field)) continue
    const values = b[field]!
    if (!a[field]!.some((value) => values.includes(value))) return false
  }
  return true
}

/** A scope that has the rows of both. */
export function unite(a: RowScope, b: RowScope): RowScope {
  const scope: Record<string, readonly number[]> = {}
  for (const field in a) {
    if (!Object.hasOwn(b, field)) continue
    const values = new Set([...a[field]!, ...b[field]!])
    if (values.size <= MAX_SCOPE_VALUES) scope[field] = [...values]
  }
  return scope
}

/**
 * What a call depends on, in few entries: one for each model and set of fields. A model of which
 * `rows` says nothing, such as one that was only declared, counts whole.
 */
export function summarizeReads(
  models: ReadonlySet<string>,
  rows: readonly RowRead[] = [],
): RowRead[] {
  const byModel = new Map<string, Map<string, RowRead>>()
  for (const read of rows) {
    const shapes = byModel.get(read.model) ?? new Map<string, RowRead>()
    byModel.set(read.model, shapes)
    mergeByShape(shapes, read)
  }
  const reads: RowRead[] = []
  for (const model of new Set([...models, ...byModel.keys()])) {
    const shapes = byModel.get(model)
    if (!shapes) reads.push({ model, scope: ANY_ROW })
    else if (shapes.has('')) reads.push(shapes.get('')!)
    else reads.push(...shapes.values())
  }
  return reads
}

/** The fields of a scope, as a key for a map. */
export function shapeOf(scope: RowScope): string {
  return Object.keys(scope).sort().join()
}

function mergeByShape(shapes: Map<string, RowRead>, read: RowRead): void {
  const shape = shapeOf(read.scope)
  const earlier = shapes.get(shape)
  if (!earlier) return void shapes.set(shape, read)
  if (shape === '') return
  shapes.delete(shape)
  const merged: RowRead = { model: read.model, scope: unite(earlier.scope, read.scope) }
  if (isAnyRow(merged.scope)) merged.reason = `it asks for more than ${MAX_SCOPE_VALUES} keys`
  mergeByShape(shapes, merged)
}
