import { parseSync, visitorKeys, type Node, type ParseResult } from 'oxc-parser'

export type NodeOf<Type extends Node['type']> = Extract<Node, { type: Type }>

export const isScript = (file: string): boolean => /\.[cm]?[jt]sx?$/.test(file)
export const isTypeScript = (file: string): boolean => /\.[cm]?tsx?$/.test(file)

export function parseScript(file: string, text: string): ParseResult {
  // Until 0.9 Wasp built with create-react-app, where any .js file may hold JSX.
  const lang = isTypeScript(file) ? undefined : 'jsx'
  return parseSync(file, text, { sourceType: 'unambiguous', astType: 'ts', ...(lang && { lang }) })
}

export function childrenOf(node: Node): Node[] {
  const fields = node as unknown as Record<string, Node | (Node | null)[] | null | undefined>
  return (visitorKeys[node.type] ?? []).flatMap((key) => fields[key]).filter((child) => !!child)
}

/** Every node under `root` in source order, each with its parent. It needs no call stack. */
export function parentsOf(root: Node): Map<Node, Node> {
  const parents = new Map<Node, Node>()
  const waiting: [Node, Node][] = [[root, root]]
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const [node, parent] = next
    if (node !== root) parents.set(node, parent)
    for (const child of childrenOf(node).reverse()) waiting.push([child, node])
  }
  return parents
}

/** The text of a key, a member or an imported name, however it is written. */
export function nameOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'Identifier' || node?.type === 'JSXIdentifier') return node.name
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined
}

/** What a clause of an import takes. Undefined for a default or a namespace import. */
export function importedName(clause: Node): string | undefined {
  return clause.type === 'ImportSpecifier' ? nameOf(clause.imported) : undefined
}

/** The name after the dot, when `node` is `object.name`. */
export function memberName(node: Node | undefined): string | undefined {
  return node?.type === 'MemberExpression' && !node.computed ? nameOf(node.property) : undefined
}

/** The properties of an object literal, less its spreads. */
export function propertiesOf(node: Node | undefined): NodeOf<'Property'>[] {
  return node?.type === 'ObjectExpression'
    ? node.properties.filter((it) => it.type === 'Property')
    : []
}

export function isFunction(node: Node): boolean {
  return /^(ArrowFunctionExpression|Function(Declaration|Expression))$/.test(node.type)
}
