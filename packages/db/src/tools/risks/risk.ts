import { namesIn } from '../../migrate/sql/names.js'

/** A step of a migration that the rows of a database can make harmful or impossible. */
export interface MigrationRisk {
  kind: 'loses-data' | 'cannot-succeed'
  /** Such as `Drops the column Task.note`. */
  step: string
  /** What was found in the database, such as `3 rows have a value`. */
  finding: string
}

/** A step that is a risk if `count`, a query for one number, finds any rows. */
export interface Hazard extends Omit<MigrationRisk, 'finding'> {
  count: string
  /** Completes `3 rows …`. */
  found: string
}

// Tables and columns below are SQL: quoted, and perhaps with a schema.

function label(...names: string[]): string {
  return namesIn(names.join(' ')).join('.')
}

function rowsOf(table: string, where = 'TRUE'): string {
  return `SELECT count(*) FROM ${table} WHERE ${where}`
}

export function dropsTable(table: string): Hazard {
  return {
    kind: 'loses-data',
    step: `Drops the table ${label(table)}`,
    count: rowsOf(table),
    found: 'in it',
  }
}

export function dropsColumn(table: string, column: string, isRecreated = false): Hazard {
  return {
    kind: 'loses-data',
    step: `Drops ${isRecreated ? 'and recreates ' : ''}the column ${label(table, column)}`,
    count: rowsOf(table, `${column} IS NOT NULL`),
    found: 'with a value',
  }
}

export function changesType(table: string, column: string, type: string, altered: string): Hazard {
  return {
    kind: 'loses-data',
    step: `Changes the type of ${label(table, column)} to ${type.replace(/ ?([(),[\]]) ?/g, '$1')}`,
    count: rowsOf(table, `${column} IS NOT NULL AND ${altered}`),
    found: 'with a value that does not fit',
  }
}

export function addsRequiredColumn(table: string, column: string): Hazard {
  return {
    kind: 'cannot-succeed',
    step: `Adds the required column ${label(table, column)}, which has no default in the database`,
    count: rowsOf(table),
    found: 'in the table',
  }
}

export function requiresColumn(table: string, column: string): Hazard {
  return {
    kind: 'cannot-succeed',
    step: `Makes the column ${label(table, column)} required`,
    count: rowsOf(table, `${column} IS NULL`),
    found: 'with NULL',
  }
}

export function makesUnique(table: string, columns: readonly string[]): Hazard {
  const filled = columns.map((column) => `${column} IS NOT NULL`).join(' AND ')
  const groups = `${rowsOf(table, filled).replace('count(*)', 'count(*) AS size')} GROUP BY ${columns.join(', ')}`
  return {
    kind: 'cannot-succeed',
    step: `Makes ${columns.map((column) => label(table, column)).join(' + ')} unique`,
    count: `SELECT CAST(coalesce(sum(size), 0) AS INTEGER) FROM (${groups}) AS sizes WHERE size > 1`,
    found: 'with duplicates',
  }
}

export function removesEnumValues(table: string, column: string, usesRemoved: string): Hazard {
  return {
    kind: 'cannot-succeed',
    step: `Removes values from the enum of ${label(table, column)}`,
    count: rowsOf(table, usesRemoved),
    found: 'with a removed value',
  }
}
