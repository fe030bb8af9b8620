import { isPasswordHash } from '../password/hash.js'
import type { Relations } from './relations.js'
import { isFields, type Fields } from './tables.js'

export interface Concealment {
  userEntity: string
  hiddenFields: readonly string[]
  relations: Relations
}

/**
 * Makes the hidden fields of every user in a result non-enumerable. Server code still reads them
 * by name, as Prisma's types promise, while serializers, spreads and logs pass them by.
 */
export function conceal(result: unknown, model: string, rules: Concealment): void {
  const rows = Array.isArray(result) ? result : [result]
  const [first] = rows
  if (!isFields(first)) return

  if (model === rules.userEntity) {
    for (const row of rows) {
      for (const holder of [row, row._min, row._max, row._sum, row._avg]) {
        if (holder) hide(holder, rules.hiddenFields)
      }
    }
  }
  for (const [field, related] of rules.relations.get(model) ?? []) {
    // All rows have the same keys, so most results are left after a look at the first.
    if (field in first) for (const row of rows) conceal(row[field], related, rules)
  }
}

/** Raw SQL names no model, so a row counts as a user when its `password` is a hash. */
export function concealRaw(result: unknown, hiddenFields: readonly string[]): void {
  if (!Array.isArray(result)) return
  for (const row of result) {
    if (isFields(row) && isPasswordHash(row.password)) hide(row, hiddenFields)
  }
}

function hide(row: Fields, fields: readonly string[]): void {
  for (const field of fields) {
    if (Object.hasOwn(row, field)) Object.defineProperty(row, field, { enumerable: false })
  }
}
