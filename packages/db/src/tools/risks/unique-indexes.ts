import { NAME, namesIn, quote, TABLE, unquote } from '../../migrate/sql/names.js'
import type { Statement } from '../../migrate/sql/statements.js'
import { makesUnique, type Hazard } from './risk.js'

// A partial index does not match, and is left to the rehearsal.
const UNIQUE_INDEX = new RegExp(`^CREATE UNIQUE INDEX (${NAME}) ON (${TABLE}) \\(([^()]*)\\)$`)

export function quotedNames(list: string): string[] {
  return namesIn(list).map(quote)
}

/** The unique indexes that the script adds to tables that exist already. */
export function uniqueIndexes(
  statements: readonly Statement[],
): { name: string; hazard: Hazard }[] {
  return statements.flatMap(({ shape }) => {
    const [, name, table, columns] = UNIQUE_INDEX.exec(shape) ?? []
    if (!name || !table || !columns) return []
    if (statements.some((other) => other.shape.startsWith(`CREATE TABLE ${table} (`))) return []
    return [{ name: unquote(name), hazard: makesUnique(table, quotedNames(columns)) }]
  })
}
