import type { Connection } from '../../migrate/connection/connection.js'
import { NAME, namesIn, quote, TABLE, unquote } from '../../migrate/sql/names.js'
import { splitStatements, type Statement } from '../../migrate/sql/statements.js'
import { readSchema } from '../../schema/read-schema.js'
import { diffFromDatabase, diffSchemaFiles } from '../schema/diff-schemas.js'
import type { SchemaFile } from '../schema/schema-file.js'

// Prisma's engine would drop or rebuild whatever a database has beyond the schema. A shadow database
// is ours to change, so what only SQL can express is taken out of it before the engine looks.

const OWN_SCHEMAS = `nspname <> 'information_schema' AND nspname NOT LIKE 'pg\\_%'`

/** Tables that belong to a virtual table, a partitioned table, an extension or the framework. */
const FOREIGN_TABLES = {
  sqlite: `SELECT name FROM pragma_table_list WHERE type IN ('virtual', 'shadow') OR name GLOB '_app_*'`,
  postgresql: `
    SELECT nspname || '.' || relname AS name
    FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
    WHERE relkind IN ('r', 'p') AND ${OWN_SCHEMAS} AND (relispartition OR relname LIKE '\\_app\\_%'
      OR EXISTS (SELECT FROM pg_depend WHERE objid = pg_class.oid AND deptype = 'e'))`,
}

/** Indexes that are more than a B-tree over whole columns and all rows. */
const SPECIAL_INDEXES = {
  sqlite: `
    SELECT name, '"' || replace(name, '"', '""') || '"' AS target, sql AS definition,
      name IN (SELECT name FROM pragma_index_list(own.tbl_name) WHERE partial) AS "isPartial"
    FROM sqlite_master AS own WHERE type = 'index' AND sql IS NOT NULL AND ("isPartial"
      OR EXISTS (SELECT 1 FROM pragma_index_xinfo(own.name) WHERE cid = -2 OR coll <> 'BINARY'))`,
  postgresql: `
    SELECT relname AS name, indexrelid::regclass::text AS target, indpred IS NOT NULL AS "isPartial",
      pg_get_indexdef(indexrelid) AS definition
    FROM pg_index JOIN pg_class ON pg_class.oid = indexrelid JOIN pg_namespace ON pg_namespace.oid = relnamespace
    WHERE ${OWN_SCHEMAS} AND NOT relispartition AND NOT EXISTS (
        SELECT FROM pg_constraint WHERE conindid = indexrelid AND contype IN ('p', 'u', 'x'))
      AND regexp_replace(pg_get_indexdef(indexrelid), '${NAME}', 'x', 'g')
        !~ 'USING btree \\(\\w+( DESC)?(, \\w+( DESC)?)*\\)$'`,
}

const GENERATED_COLUMNS = `
  SELECT table_schema AS schema, table_name AS table, column_name AS column
  FROM information_schema.columns WHERE is_generated = 'ALWAYS'`

const CREATE_INDEX = new RegExp(`^CREATE (?:UNIQUE )?INDEX (${NAME}) ON `)
const DROP_INDEX = new RegExp(`^DROP INDEX (${TABLE})$`)

interface Index {
  name: string
  /** Its name as SQL. */
  target: string
  definition: string
  isPartial: boolean | number
}

/** The SQL that gives `shadow` the shape of `schema`, and leaves alone what no schema can express. */
export async function diffReplay(shadow: Connection, schema: SchemaFile): Promise<string> {
  const wanted = splitStatements(await diffSchemaFiles(null, schema), shadow.provider)
  const declared = new Set(wanted.flatMap((it) => createdIndex(it) ?? []))
  const canBePartial = schema.text.includes('"partialIndexes"')
  const partial: Index[] = []
  for (const index of await shadow.query<Index>(SPECIAL_INDEXES[shadow.provider])) {
    if (!declared.has(index.name)) {
      // One that a foreign key rests on must stay.
      await shadow.run(`DROP INDEX ${index.target}`).catch(() => {})
    } else if (index.isPartial && canBePartial) partial.push(index)
    else if (index.isPartial) {
      // The schema's own index, to which a WHERE was added by hand.
      await shadow.run(`DROP INDEX ${index.target}`)
      await shadow.run(index.definition.replace(/\)\s*WHERE\b[^]*/i, ')'))
    }
  }
  if (shadow.provider === 'postgresql') await hideGeneratedColumns(shadow, schema, wanted)

  const foreign = await shadow.query<{ name: string }>(FOREIGN_TABLES[shadow.provider])
  let sql = await diffFromDatabase(
    shadow,
    schema,
    foreign.map(({ name }) => name),
  )
  if (shadow.provider === 'sqlite') return sql
  for (const index of partial) sql = await keepIfSame(shadow, index, sql)
  return splitStatements(sql, 'postgresql').length === 0 ? '' : sql
}

function createdIndex({ shape }: Statement): string | undefined {
  const name = CREATE_INDEX.exec(shape)?.[1]
  return name && unquote(name)
}

/** The engine takes the expression for a default, and a column that the schema lacks for a leftover. */
async function hideGeneratedColumns(
  shadow: Connection,
  { text }: SchemaFile,
  wanted: readonly Statement[],
): Promise<void> {
  const { models } = readSchema(text)
  type Found = { schema: string; table: string; column: string }
  for (const { schema, table, column } of await shadow.query<Found>(GENERATED_COLUMNS)) {
    const field = models.find((it) => it.table === table)?.fields.find((it) => it.column === column)
    if (field?.hasDefault) continue
    // Unlike the models, the SQL also has the fields that are marked @ignore.
    const isDeclared = wanted.some(({ shape }) => {
      const [, name = '', body = ''] = /^CREATE TABLE (.*?) \( (.*)/.exec(shape) ?? []
      return namesIn(name).at(-1) === table && namesIn(body).includes(column)
    })
    const change = isDeclared
      ? `ALTER ${quote(column)} DROP EXPRESSION`
      : `DROP ${quote(column)} CASCADE`
    // A partition's column changes with its parent's, and cannot be changed alone.
    await shadow.run(`ALTER TABLE ${quote(schema)}.${quote(table)} ${change}`).catch(() => {})
  }
}

/** PostgreSQL rewrites an index's WHERE, so only it can tell whether two of them are the same. */
async function keepIfSame(shadow: Connection, index: Index, sql: string): Promise<string> {
  const statements = splitStatements(sql, 'postgresql')
  const create = statements.find((it) => createdIndex(it) === index.name)
  const drop = statements.find(
    ({ shape }) => namesIn(DROP_INDEX.exec(shape)?.[1] ?? '').at(-1) === index.name,
  )
  if (!create || !drop) return sql
  await shadow.run('BEGIN')
  const [rebuilt] = await shadow
    .run(`${drop.text}; ${create.text}`)
    .then(() =>
      shadow.query<{ sql: string }>('SELECT pg_get_indexdef($1::regclass) AS sql', [index.target]),
    )
    // It may need a column that is yet to be added.
    .catch(() => [])
  await shadow.run('ROLLBACK')
  if (rebuilt?.sql !== index.definition) return sql
  const rest = sql
    .replace(`-- DropIndex\n${drop.text};\n`, '')
    .replace(`-- CreateIndex\n${create.text};\n`, '')
  return `${rest.replace(/\n{3,}/g, '\n\n').trim()}\n`
}
