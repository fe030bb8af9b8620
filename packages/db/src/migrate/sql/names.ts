/** The source of a pattern for one quoted name, the way Prisma writes every name. */
export const NAME = String.raw`"(?:[^"]|"")+"`

export function quote(name: string): string {
  return `"${name.replaceAll('"', '""')}"`
}

export function unquote(name: string): string {
  return name.slice(1, -1).replaceAll('""', '"')
}

export function namesIn(sql: string): string[] {
  return (sql.match(new RegExp(NAME, 'g')) ?? []).map(unquote)
}
