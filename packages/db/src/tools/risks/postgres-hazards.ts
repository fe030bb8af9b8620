import { NAME, splitList, TABLE } from '../../migrate/sql/names.js'
import type { Statement } from '../../migrate/sql/statements.js'
import {
  addsRequiredColumn,
  changesType,
  dropsColumn,
  dropsTable,
  makesUnique,
  removesEnumValues,
  requiresColumn,
  type Hazard,
} from './risk.js'
import { quotedNames, uniqueIndexes } from './unique-indexes.js'

const DROP_TABLE = new RegExp(`^DROP TABLE (${TABLE})$`)
const ALTER_TABLE = new RegExp(`^ALTER TABLE (${TABLE}) (.*)$`)
const COLUMN_ACTION = new RegExp(`^(ADD|DROP|ALTER) COLUMN (${NAME}) ?(.*)$`)

/** Reads the SQL that Prisma's engine writes, not any SQL. */
export function postgresHazards(statements: readonly Statement[]): Hazard[] {
  const hazards: Hazard[] = []
  let labels = ''
  for (const { shape, text } of statements) {
    // An enum's replacement comes just before the columns that are converted to it.
    labels = /^CREATE TYPE .* AS ENUM \((.*)\)$/s.exec(text)?.[1] ?? labels
    const dropped = DROP_TABLE.exec(shape)?.[1]
    if (dropped) hazards.push(dropsTable(dropped))
    const [, table, list] = ALTER_TABLE.exec(shape) ?? []
    if (!table || !list) continue
    const actions = splitList(list)
    hazards.push(...actions.flatMap((action) => actionHazard(table, action, actions, labels) ?? []))
  }
  return [...hazards, ...uniqueIndexes(statements).map(({ hazard }) => hazard)]
}

function actionHazard(
  table: string,
  action: string,
  all: readonly string[],
  labels: string,
): Hazard | undefined {
  const key = /^ADD CONSTRAINT .* PRIMARY KEY \((.*)\)$/.exec(action)?.[1]
  if (key) return makesUnique(table, quotedNames(key))
  const [, verb, column, rest = ''] = COLUMN_ACTION.exec(action) ?? []
  if (!column) return undefined
  if (verb === 'DROP') {
    return dropsColumn(
      table,
      column,
      all.some((other) => other.startsWith(`ADD COLUMN ${column} `)),
    )
  }
  if (verb === 'ADD') {
    const isFilled = /^\w*SERIAL\b| DEFAULT /.test(rest)
    return rest.includes(' NOT NULL') && !isFilled ? addsRequiredColumn(table, column) : undefined
  }
  if (rest === 'SET NOT NULL') return requiresColumn(table, column)
  if (rest.startsWith('TYPE ')) {
    const values = rest.includes('[ ]') ? `${column}::text[]` : `ARRAY[${column}::text]`
    return removesEnumValues(
      table,
      column,
      `${column} IS NOT NULL AND NOT ${values} <@ ARRAY[${labels}]`,
    )
  }
  const type = /^SET DATA TYPE (.*?)(?: USING .*)?$/.exec(rest)?.[1]
  if (!type || type === 'TEXT') return undefined
  // Dates of any type compare with each other. As JSON, so do numbers, and as text all the rest.
  const converted = `CAST(${column} AS ${type})`
  const comparable = /^(TIMESTAMP|DATE)/.test(type)
  const altered = comparable
    ? `${converted} <> ${column}`
    : `to_jsonb(${converted}) <> to_jsonb(${column}) AND ${converted}::text <> ${column}::text`
  return changesType(table, column, type, altered)
}
