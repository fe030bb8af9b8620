/** The source of a pattern for one quoted name, the way Prisma writes every name. */
export const NAME = String.raw`"(?:[^"]|"")+"`

/** The same for a table or type, with or without its schema, in SQL or in a statement's shape. */
export const TABLE = String.raw`${NAME}(?: ?\. ?${NAME})?`

export function quote(name: string): string {
  return `"${name.replaceAll('"', '""')}"`
}

export function unquote(name: string): string {
  return name.slice(1, -1).replaceAll('""', '"')
}

export function namesIn(sql: string): string[] {
  return (sql.match(new RegExp(NAME, 'g')) ?? []).map(unquote)
}

/** Splits part of a statement's shape at the commas that are outside brackets and names. */
export function splitList(shape: string): string[] {
  const items = ['']
  let depth = 0
  for (const token of shape.match(new RegExp(`${NAME}|[^]`, 'g')) ?? []) {
    if (token === '(' || token === '[') depth++
    if (token === ')' || token === ']') depth--
    if (token === ',' && depth === 0) items.push('')
    else items[items.length - 1] += token
  }
  return items.map((item) => item.trim())
}
