import { COMMENT_OR_QUOTED, UNUSUAL_QUOTING } from './raw-sql.js'

// Prisma splits a statement with more parameters than the adapter allows, and runs it once for each
// part of its longest list. That is wrong under NOT, OR, ORDER BY, LIMIT and COUNT: a delete of all
// rows outside a list deletes every row. So the adapters tell Prisma that there is no limit, and a
// statement that passes the real one has its values written into its text instead.

/** What the adapters report to Prisma as `maxBindValues`. */
export const NO_BIND_LIMIT = 2 ** 31 - 1

export interface Dialect {
  name: string
  maxParameters: number
  /** Matches a placeholder. Its one group is the position, or empty if they go in order. */
  placeholder: RegExp
  /** The value as SQL, with the meaning that it has as a parameter. */
  literal(value: unknown): string
}

/** The same statement with no parameters. It is refused if its placeholders are in any doubt. */
export function inlineValues(sql: string, values: readonly unknown[], dialect: Dialect): string {
  const refuse = (): never => {
    throw new RangeError(
      `This SQL has ${values.length} parameters, and ${dialect.name} takes ${dialect.maxParameters}. Nothing was run. Pass the list as one array or JSON parameter.`,
    )
  }
  if (UNUSUAL_QUOTING.test(sql)) refuse()
  const token = new RegExp(`${COMMENT_OR_QUOTED.source}|${dialect.placeholder.source}`, 'g')
  let used = 0
  const text = sql.replace(token, (match, position: string | undefined) => {
    if (position === undefined) return match
    if (position !== '' && Number(position) !== used + 1) refuse()
    return ` ${dialect.literal(values[used++])} `
  })
  return used === values.length ? text : refuse()
}
