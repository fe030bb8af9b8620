import { readSchema } from '../../schema/read-schema.js'
import type { Row } from './result-set.js'

// SQLite counts up only in a column whose type is INTEGER, which holds 64 bits. For
// `BigInt @id @default(autoincrement())` Prisma's engine writes BIGINT, and forgets the default. So
// the engine is shown a default that stands for the counter, and its SQL is corrected afterwards.

const MARK = '-7420250331'
const BIG_COUNTER =
  /^([ \t]*[^\s/]+\s+BigInt\s[^\n/]*?@default\((?:value:\s*)?)\s*autoincrement\(\s*\)/gm

/** The schema as the engine is to see it. Every line keeps its number. */
export function markBigCounters(text: string): string {
  return text.replace(BIG_COUNTER, (whole, start: string, offset: number) => {
    const [line = ''] = text.slice(offset).split('\n', 1)
    // On any other field the engine refuses a counter, and should.
    return /\s@id\b/.test(line) ? start + MARK : whole
  })
}

export function unmarkBigCounters(sql: string): string {
  return sql.replaceAll(
    `BIGINT NOT NULL PRIMARY KEY DEFAULT ${MARK}`,
    'INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT',
  )
}

/** The tables whose id is such a counter, each with its model's name. */
export function bigCounterTables(text: string): Map<string, string> {
  const lines = markBigCounters(text).split('\n')
  return new Map(
    readSchema(text)
      .models.filter(({ fields }) => fields.some(({ line }) => lines[line - 1]!.includes(MARK)))
      .map(({ table, name }) => [table, name]),
  )
}

/** A row of `PRAGMA table_info` for one of those tables, as the engine is to see it. */
export function markColumn(column: Row): Row {
  const isCounter = column.pk === 1 && String(column.type).toUpperCase() === 'INTEGER'
  return isCounter ? { ...column, type: 'BIGINT', dflt_value: MARK } : column
}
