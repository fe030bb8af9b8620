import type { Problem } from '../../adapter/plugin.js'

/** Marks the result of `crud()`, and finds the mistakes in its options once its name is known. */
export const CHECK_CRUD: unique symbol = Symbol.for('@app/operations.crud')

export interface MarkedCrud extends Record<string, unknown> {
  [CHECK_CRUD]: (name: string) => Problem[]
}

export function isCrud(value: unknown): value is MarkedCrud {
  return typeof value === 'object' && value !== null && CHECK_CRUD in value
}
