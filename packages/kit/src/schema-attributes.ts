/** An attribute's arguments by name, each as its tokens. The unnamed one is under `''`. */
export type Arguments = Map<string, string[]>

/** Finds an attribute such as `@relation` or `@@unique` among a statement's tokens. */
export function findAttribute(tokens: readonly string[], name: string): Arguments | undefined {
  const start = tokens.indexOf(name)
  if (start === -1) return undefined
  const found: Arguments = new Map()
  if (tokens[start + 1] !== '(') return found
  for (const item of splitItems(tokens.slice(start + 1))) {
    if (item[1] === ':') found.set(item[0]!, item.slice(2))
    else found.set('', item)
  }
  return found
}

/** The text of the argument `name`, which may also be given without its name. */
export function textArgument(found: Arguments | undefined, name: string): string | undefined {
  return stringOf((found?.get(name) ?? found?.get(''))?.[0])
}

/** The name in the database that a statement's `@map` gives. */
export function mappedName(tokens: readonly string[]): string | undefined {
  return textArgument(findAttribute(tokens, '@map'), 'name')
}

/** The field names in a list such as `[title(sort: Desc), authorId]`. */
export function fieldNames(tokens: readonly string[] = []): string[] {
  return tokens[0] === '[' ? splitItems(tokens).map((item) => item[0]!) : tokens.slice(0, 1)
}

/** The value of a string token. Any other token has none. */
export function stringOf(token: string | undefined): string | undefined {
  if (!token?.startsWith('"')) return undefined
  try {
    return JSON.parse(token) as string
  } catch {
    // Prisma reports a bad escape itself, and better.
    return token.slice(1, -1)
  }
}

/** Splits what the first token's bracket encloses at its own commas. */
function splitItems(tokens: readonly string[]): string[][] {
  const items: string[][] = [[]]
  let depth = 0
  for (const token of tokens.slice(1)) {
    if (token === '(' || token === '[' || token === '{') depth++
    if ((token === ')' || token === ']' || token === '}') && --depth < 0) break
    if (token === ',' && depth === 0) items.push([])
    else items.at(-1)!.push(token)
  }
  return items.filter((item) => item.length > 0)
}
