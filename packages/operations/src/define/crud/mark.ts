import type { Problem } from '@app/kit'
import type { Columns } from './columns.js'

/** Marks the result of `crud()`, and finds the mistakes in its options once its name is known. */
export const CHECK_CRUD: unique symbol = Symbol.for('@app/operations.crud')

export interface MarkedCrud extends Record<string, unknown> {
  [CHECK_CRUD]: (name: string, columnsOf: (entity: string) => Columns | undefined) => Problem[]
}

export function isCrud(value: unknown): value is MarkedCrud {
  return typeof value === 'object' && value !== null && CHECK_CRUD in value
}
