import type { Provider } from '../../schema/types.js'
import { NAME, TABLE } from '../../migrate/sql/names.js'
import { unmarkBigCounters } from './big-counters.js'
import { repairSequences } from './repair-sequences.js'

/** Corrects the cases in which Prisma's engine writes SQL that the database refuses. */
export function repairScript(sql: string, provider: Provider): string {
  if (provider === 'sqlite') return unmarkBigCounters(quoteJsonDefaults(sql))
  // Every database has "public", and the statement needs a right that many users lack.
  const steps = sql.replace('-- CreateSchema\nCREATE SCHEMA IF NOT EXISTS "public";\n', '')
  return repairSequences(orderEnumChanges(steps))
}

/** `Json @default("{}")` comes out as `DEFAULT {}`. */
function quoteJsonDefaults(sql: string): string {
  const fallbacks = new Map<string, string>()
  const definition = new RegExp(`(${NAME})( JSONB(?: NOT NULL)? DEFAULT )(.*?)([,;]?)$`, 'gm')
  let repaired = sql.replace(
    definition,
    (whole, name: string, type: string, value: string, end: string) => {
      try {
        JSON.parse(value)
      } catch {
        return whole
      }
      const literal = `'${value.replaceAll("'", "''")}'`
      fallbacks.set(`coalesce(${name}, ${value})`, `coalesce(${name}, ${literal})`)
      return name + type + literal + end
    },
  )
  for (const [wrong, right] of fallbacks) repaired = repaired.replaceAll(wrong, () => right)
  return repaired
}

/**
 * To remove a value, the engine replaces the enum before it does anything else. It then converts
 * columns that do not exist yet, and drops the old type from under columns that it drops later.
 */
function orderEnumChanges(sql: string): string {
  const convert = new RegExp(`^ALTER TABLE (${TABLE}) ALTER COLUMN (${NAME}) .*\\n`, 'gm')
  const dropsSomething = /\bDROP (COLUMN|TABLE) /.test(sql)
  const isNew = (table: string, column: string): boolean =>
    sql.includes(`CREATE TABLE ${table} (`) ||
    sql
      .split(/;\n+(?:--.*\n)*/)
      .some(
        (step) =>
          step.startsWith(`ALTER TABLE ${table} `) && step.includes(`ADD COLUMN     ${column} `),
      )

  let lateDrops = ''
  const repaired = sql.replace(/^-- AlterEnum\nBEGIN;\n[^]*?^COMMIT;$/gm, (block) =>
    block
      .replace(convert, (line, table: string, column: string) => (isNew(table, column) ? '' : line))
      .replace(/^DROP TYPE .*\n/m, (line) => {
        if (!dropsSomething) return line
        lateDrops += `\n-- DropEnum\n${line}`
        return ''
      }),
  )
  return repaired + lateDrops
}
