import { NAME, quote, TABLE, unquote } from '../../migrate/sql/names.js'

const INTEGER_OF = { SMALLSERIAL: 'SMALLINT', SERIAL: 'INTEGER', BIGSERIAL: 'BIGINT' }
const ALTER_TABLE = new RegExp(`^ALTER TABLE (${TABLE}) [^]*?;$((?:\\nDROP SEQUENCE "";)*)`, 'gm')
const TO_SERIAL = new RegExp(`(ALTER COLUMN (${NAME}) SET DATA TYPE )(\\w*SERIAL)\\b`, 'g')
const DROP_DEFAULT = new RegExp(`ALTER COLUMN (${NAME}) DROP DEFAULT`, 'g')
const CREATE_SEQUENCE = new RegExp(`^CREATE SEQUENCE (${NAME}\\.)?(.+);$`, 'gm')
const NEW_SEQUENCE = new RegExp(`^ALTER SEQUENCE (.+) OWNED BY (${TABLE})\\.(${NAME});$`, 'gm')

/**
 * Corrects what Prisma's engine writes when a column's `autoincrement()` changes on PostgreSQL:
 * it uses SERIAL, which is no type, leaves the sequence's own limit as it was, drops a sequence
 * without knowing its name, and starts a new one at 1 whatever the rows hold.
 */
export function repairSequences(sql: string): string {
  let resized = ''
  const repaired = quoteNewSequences(sql)
    .replace(ALTER_TABLE, (whole, table: string, namelessDrops: string) => {
      const alter = whole
        .slice(0, whole.length - namelessDrops.length)
        .replace(TO_SERIAL, (_, start: string, column: string, serial: keyof typeof INTEGER_OF) => {
          const type = INTEGER_OF[serial]
          resized += `\n-- AlterSequence\n${onSequence(table, column, `ALTER SEQUENCE %s AS ${type}`)}\n`
          return start + type
        })
      if (!namelessDrops) return alter
      const drops = [...alter.matchAll(DROP_DEFAULT)].map(([, column]) =>
        onSequence(table, column!, 'DROP SEQUENCE %s'),
      )
      return [alter, ...drops].join('\n')
    })
    .replace(
      NEW_SEQUENCE,
      (whole, sequence: string, table: string, column: string) =>
        `${whole}\nSELECT setval(${literal(sequence)}, max(${column})) FROM ${table} HAVING max(${column}) > 0;`,
    )
  return repaired + resized
}

/** The engine makes the name from those of the table and the column, and writes it bare. */
function quoteNewSequences(sql: string): string {
  let quoted = sql
  for (const [, schema = '', name = ''] of sql.matchAll(CREATE_SEQUENCE)) {
    const [bare, safe] = [schema + name, schema + quote(name)]
    quoted = quoted
      .replace(`CREATE SEQUENCE ${bare};`, () => `CREATE SEQUENCE ${safe};`)
      .replace(`ALTER SEQUENCE ${bare} `, () => `ALTER SEQUENCE ${safe} `)
      .replace(`nextval('${bare}')`, () => `nextval(${literal(safe)})`)
  }
  return quoted
}

/** A sequence keeps its name when its table or column is renamed, so only the database knows it. */
function onSequence(table: string, column: string, statement: string): string {
  const sequence = `pg_get_serial_sequence(${literal(table)}, ${literal(unquote(column))})`
  return `DO $sequence$ DECLARE name text := ${sequence}; BEGIN
  IF name IS NOT NULL THEN EXECUTE format('${statement}', name); END IF;
END $sequence$;`
}

function literal(text: string): string {
  return `'${text.replaceAll("'", "''")}'`
}
