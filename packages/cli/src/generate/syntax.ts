// Small questions about a parsed module, for `context-types.ts`.
import { Visitor, type ESTree } from 'vite'

type Node = ESTree.Node
type Module = { program: ESTree.Program }

export interface Edit {
  start: number
  end: number
  text: string
}

export function replace({ start, end }: Node, text: string): Edit {
  return { start, end, text }
}

/** An edit that lies inside another is dropped. */
export function applyEdits(source: string, edits: readonly Edit[]): string {
  let result = ''
  let done = 0
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    if (start < done) continue
    result += source.slice(done, start) + text
    done = end
  }
  return result + source.slice(done)
}

/** The text of a name, a key or an exported name. */
export function nameOf(node: Node | undefined): string | undefined {
  if (node?.type === 'Identifier') return node.name
  return node?.type === 'Literal' ? String(node.value) : undefined
}

/** What a local name was imported as. A namespace has the name `*`. */
export function importedAs(
  local: string | undefined,
  { program }: Module,
): { from: string; name: string } | undefined {
  for (const statement of program.body) {
    if (statement.type !== 'ImportDeclaration') continue
    const found = statement.specifiers.find((specifier) => specifier.local.name === local)
    if (!found) continue
    const whole = found.type === 'ImportDefaultSpecifier' ? 'default' : '*'
    const name = found.type === 'ImportSpecifier' ? nameOf(found.imported)! : whole
    return { from: statement.source.value, name }
  }
  return undefined
}

/** The value of a top-level variable or function. */
export function declaredAs(name: string, { program }: Module): Node | undefined {
  return program.body
    .map((statement) =>
      valueIn('declaration' in statement ? statement.declaration : statement, name),
    )
    .find(Boolean)
}

export function valueIn(statement: Node | null, name: string): Node | undefined {
  if (statement?.type === 'FunctionDeclaration') {
    return statement.id?.name === name ? statement : undefined
  }
  if (statement?.type !== 'VariableDeclaration') return undefined
  return statement.declarations.find(({ id }) => nameOf(id) === name)?.init ?? undefined
}

/** The expressions that a value may come from. For a function, those are the calls in it. */
export function partsOf(node: Node): (Node | null)[] {
  switch (node.type) {
    case 'ArrayExpression':
      return node.elements
    case 'ObjectExpression':
      return node.properties.filter(({ type }) => type === 'SpreadElement')
    case 'SpreadElement':
    case 'AwaitExpression':
      return [node.argument]
    case 'ConditionalExpression':
      return [node.consequent, node.alternate]
    case 'LogicalExpression':
      return [node.left, node.right]
    case 'ParenthesizedExpression':
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
      return [node.expression]
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
    case 'FunctionDeclaration':
      return resultsOf(node.body)
    default:
      return []
  }
}

/** What a function's body returns, and the plugins that it defines on the way. */
function resultsOf(body: Node | null): Node[] {
  if (body?.type !== 'BlockStatement') return body ? [body] : []
  const found: Node[] = []
  const program = { type: 'Program', body: body.body } as ESTree.Program
  new Visitor({
    CallExpression(call) {
      if (nameOf(call.callee) === 'definePlugin') found.push(call)
    },
  }).visit(program)
  const returned = body.body.flatMap(
    (one) => (one.type === 'ReturnStatement' && one.argument) || [],
  )
  return [...found, ...returned]
}

/**
 * Edits that blank the functions with parameters in an object of options, at any depth. What takes
 * their place has the type `any` in JavaScript too.
 */
export function callbacksIn(options: Node): Edit[] {
  if (options.type !== 'ObjectExpression') return []
  return options.properties.flatMap((property) => {
    if (property.type !== 'Property' || property.computed) return []
    const { key, value } = property
    if (!('params' in value)) return callbacksIn(value)
    if (value.params.length === 0) return []
    return replace(property, `${JSON.stringify(nameOf(key))}: JSON.parse("null")`)
  })
}

/** The specifier of each import and re-export. */
export function importSources(program: ESTree.Program): ESTree.StringLiteral[] {
  const sources: ESTree.StringLiteral[] = []
  const note = ({ source }: { source: Node | null }): void => {
    if (source?.type === 'Literal' && typeof source.value === 'string') {
      sources.push(source as ESTree.StringLiteral)
    }
  }
  new Visitor({
    ImportDeclaration: note,
    ExportNamedDeclaration: note,
    ExportAllDeclaration: note,
    ImportExpression: note,
    TSImportType: note,
  }).visit(program)
  return sources
}
