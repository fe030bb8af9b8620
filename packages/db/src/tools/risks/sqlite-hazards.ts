import { isRebuilt } from '../../migrate/apply/sqlite-rebuild.js'
import type { Connection } from '../../migrate/connection/connection.js'
import { openSqlite } from '../../migrate/connection/sqlite.js'
import { NAME, quote, unquote } from '../../migrate/sql/names.js'
import type { Statement } from '../../migrate/sql/statements.js'
import {
  addsRequiredColumn,
  changesType,
  dropsColumn,
  dropsTable,
  makesUnique,
  requiresColumn,
  type Hazard,
} from './risk.js'
import { uniqueIndexes } from './unique-indexes.js'

interface Column {
  name: string
  type: string
  notnull: number
  dflt_value: string | null
  pk: number
}

const DROP_TABLE = new RegExp(`^DROP TABLE (${NAME})$`)

const WHOLE = (column: string): string =>
  `(typeof(${column}) = 'integer' OR CAST(CAST(${column} AS INTEGER) AS TEXT) = ${column})`
const NUMBER = (column: string): string => `CAST(${column} AS NUMERIC) = ${column}`

/** SQLite stores anything in any column, so a value that does not fit fails only when it is read. */
const FITS: Record<string, (column: string) => string> = {
  // Prisma refuses to read an Int that a JavaScript number cannot hold.
  INTEGER: (column) =>
    `(${WHOLE(column)} AND CAST(${column} AS INTEGER) BETWEEN ${Number.MIN_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER})`,
  BIGINT: WHOLE,
  REAL: NUMBER,
  DECIMAL: NUMBER,
  BOOLEAN: (column) => `${column} IN (0, 1)`,
  DATETIME: (column) => `(typeof(${column}) = 'integer' OR unixepoch(${column}) IS NOT NULL)`,
  JSONB: (column) => `json_valid(${column})`,
  TEXT: (column) => `typeof(${column}) <> 'blob'`,
  BLOB: (column) => `typeof(${column}) = 'blob'`,
}

/**
 * SQLite's scripts rebuild a table without saying what changes, so each new table is compared with
 * the one in `before`, a database in the state that the script starts from.
 */
export async function sqliteHazards(
  statements: readonly Statement[],
  before: Connection,
): Promise<{ hazards: Hazard[]; drops: Record<string, string[]> }> {
  const hazards: Hazard[] = []
  const drops: [string, string[]][] = []
  for (const { shape } of statements) {
    const table = DROP_TABLE.exec(shape)?.[1]
    if (!table) continue
    const copy = `new_${unquote(table)}`
    const create = statements.find((other) =>
      other.shape.startsWith(`CREATE TABLE ${quote(copy)} (`),
    )
    if (!create || !isRebuilt(unquote(table), statements)) {
      hazards.push(dropsTable(table))
      continue
    }
    const old = await columnsOf(before, unquote(table))
    const next = await columnsOfDefinition(create.text, copy)
    const gone = old
      .map(({ name }) => name)
      .filter((name) => !next.some((kept) => kept.name === name))
    if (gone.length > 0) drops.push([unquote(table), gone])
    hazards.push(
      ...gone.map((name) => dropsColumn(table, quote(name))),
      ...rebuildHazards(table, old, next),
    )
  }
  for (const { name, hazard } of uniqueIndexes(statements)) {
    // A rebuild makes the table's indexes again.
    const existing = await before.query('SELECT 1 FROM sqlite_master WHERE name = $1', [name])
    if (existing.length === 0) hazards.push(hazard)
  }
  return { hazards, drops: Object.fromEntries(drops) }
}

function rebuildHazards(table: string, old: readonly Column[], next: readonly Column[]): Hazard[] {
  const hazards: Hazard[] = []
  const keyOf = (columns: readonly Column[]): string[] =>
    columns.filter(({ pk }) => pk > 0).map(({ name }) => quote(name))
  const key = keyOf(next)
  for (const { name, type, notnull, dflt_value: fallback, pk } of next) {
    const column = quote(name)
    const was = old.find((other) => other.name === name)
    const isRowId = pk > 0 && key.length === 1 && type === 'INTEGER'
    const needsValue = notnull === 1 && fallback === null && !isRowId
    if (needsValue && !was) hazards.push(addsRequiredColumn(table, column))
    if (needsValue && was?.notnull === 0) hazards.push(requiresColumn(table, column))
    const fits = FITS[type]
    if (was && was.type !== type && fits) {
      // A date is stored as a number, which no other type reads back as that date.
      hazards.push(
        changesType(table, column, type, was.type === 'DATETIME' ? 'TRUE' : `NOT ${fits(column)}`),
      )
    }
  }
  if (key.length > 0 && key.join() !== keyOf(old).join()) hazards.push(makesUnique(table, key))
  return hazards
}

function columnsOf(connection: Connection, table: string): Promise<Column[]> {
  return connection.query<Column>('SELECT * FROM pragma_table_info($1)', [table])
}

async function columnsOfDefinition(createTable: string, table: string): Promise<Column[]> {
  const scratch = await openSqlite(':memory:')
  try {
    await scratch.run(createTable)
    return await columnsOf(scratch, table)
  } finally {
    await scratch.close()
  }
}
