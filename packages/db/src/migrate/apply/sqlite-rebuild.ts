import type { Connection } from '../connection/connection.js'
import type { Migration } from '../history/migration-files.js'
import type { Snapshot } from '../history/snapshot.js'
import { NAME, namesIn, quote, unquote } from '../sql/names.js'
import type { Statement } from '../sql/statements.js'
import { userError } from '../../errors.js'
import { runStatement } from './run-statements.js'
import { handWrittenDependents, restoreDependents, type Dependent } from './sqlite-dependents.js'

const COPY = new RegExp(`^INSERT INTO "new_(?:[^"]|"")+" \\(.*\\) SELECT (.*) FROM (${NAME})$`)
const DROP = new RegExp(`^DROP TABLE (${NAME})$`)
const RENAME = new RegExp(`^ALTER TABLE "new_(?:[^"]|"")+" RENAME TO ${NAME}$`)

/** What `migrate-dev` knew when it wrote a migration. Any other has no `drops`. */
export type Intent = Pick<Snapshot, 'drops' | 'schema'>

/** Whether the script drops `table` only to put its copy in its place. */
export function isRebuilt(table: string, statements: readonly Statement[]): boolean {
  const swap = `ALTER TABLE ${quote(`new_${table}`)} RENAME TO ${quote(table)}`
  return statements.some(({ shape }) => shape === swap)
}

/**
 * Prisma alters a SQLite table by copying it to "new_<table>", with the columns that it had when
 * the migration was written. After a merge, another branch's migration may have changed those.
 *
 * A migration with no `drops` keeps no trigger: under Prisma's CLI it lost them, and a later
 * migration may create them again.
 */
export function guardRebuilds(
  connection: Connection,
  migration: Migration,
  statements: readonly Statement[],
  { drops, schema }: Intent = { schema: [] },
): { run(statement: Statement): Promise<void>; finish(): Promise<void> } {
  const schemaHasPartialIndexes = schema.some((line) => line.includes('"partialIndexes"'))
  let dependents: Dependent[] | undefined
  const copied = new Map<string, string[]>()
  const mismatch = ({ line }: Statement, problem: string): Error =>
    userError(
      `${migration.file}:${line} ${problem}.\n` +
        'This happens when two git branches change one table, or the database was changed by hand. If the migration is not deployed ' +
        'anywhere, delete its folder and run `app db migrate-dev` to write it again. ' +
        'Otherwise correct the columns in its CREATE TABLE and INSERT.',
    )

  async function checkCopy(statement: Statement, table: string, select: string): Promise<void> {
    const present = (await columnsOf(connection, table)).map((name) => name.toLowerCase())
    const read = namesIn(select.replace(new RegExp(` AS ${NAME}`, 'g'), ''))
    copied.set(table, read)
    const missing = read.find((name) => !present.includes(name.toLowerCase()))
    const isPlain = !/\b(SELECT|FROM)\b| \. /.test(select)
    if (missing && isPlain && present.length > 0) {
      throw mismatch(
        statement,
        `copies the column ${quote(missing)}, which ${quote(table)} does not have`,
      )
    }
  }

  async function checkDrop(statement: Statement, table: string): Promise<void> {
    const kept = await columnsOf(connection, `new_${table}`)
    if (!drops || kept.length === 0) return
    const known = [
      ...kept,
      ...(copied.get(table) ?? []),
      ...(Object.hasOwn(drops, table) ? drops[table]! : []),
    ]
    // A column that the script itself adds or renames is no stranger to it.
    const altered = statements.filter(({ shape }) => shape.startsWith('ALTER TABLE '))
    known.push(...altered.flatMap(({ shape }) => namesIn(shape)))
    const lost = (await columnsOf(connection, table)).find((name) => !known.includes(name))
    if (lost) {
      throw mismatch(
        statement,
        `rebuilds ${quote(table)} without its column ${quote(lost)}, whose data would be lost`,
      )
    }
    const own = await handWrittenDependents(connection, table, { schemaHasPartialIndexes })
    dependents = [...(dependents ?? []), ...own]
  }

  return {
    async run(statement) {
      const copy = COPY.exec(statement.shape)
      if (copy) await checkCopy(statement, unquote(copy[2]!), copy[1]!)
      const dropped = DROP.exec(statement.shape)?.[1]
      if (dropped && isRebuilt(unquote(dropped), statements)) {
        await checkDrop(statement, unquote(dropped))
        await carrySequence(connection, unquote(dropped))
      }
      // Otherwise the rename fails on each view and trigger that names the table just dropped.
      const isSwap = dependents !== undefined && RENAME.test(statement.shape)
      if (isSwap) await connection.run('PRAGMA legacy_alter_table = ON')
      try {
        await runStatement(connection, migration, statement)
      } finally {
        if (isSwap) await connection.run('PRAGMA legacy_alter_table = OFF')
      }
    },
    async finish() {
      if (dependents) await restoreDependents(connection, migration, dependents)
    },
  }
}

async function columnsOf(connection: Connection, table: string): Promise<string[]> {
  const rows = await connection.query<{ name: string }>('SELECT name FROM pragma_table_info($1)', [
    table,
  ])
  return rows.map(({ name }) => name)
}

/** The copy would count on from its highest id, and so hand out the ids of deleted rows again. */
async function carrySequence(connection: Connection, table: string): Promise<void> {
  const copy = `new_${table}`
  const counts = await connection.query(
    `SELECT 1 FROM sqlite_master WHERE name = $1 AND sql LIKE '% AUTOINCREMENT%'`,
    [copy],
  )
  if (counts.length === 0) return
  const [highest] = await connection.query<{ seq: string | null }>(
    'SELECT CAST(max(seq) AS TEXT) AS seq FROM sqlite_sequence WHERE name IN ($1, $2)',
    [table, copy],
  )
  if (!highest?.seq) return
  await connection.query('DELETE FROM sqlite_sequence WHERE name = $1', [copy])
  await connection.query('INSERT INTO sqlite_sequence VALUES ($1, CAST($2 AS INTEGER))', [
    copy,
    highest.seq,
  ])
}
