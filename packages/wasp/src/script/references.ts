import type { Node } from 'oxc-parser'
import { childrenOf, nameOf } from './syntax-tree.js'

export interface References {
  /** The uses of each name that no inner scope declares: imports, top-level names and globals. */
  uses: Map<string, Node[]>
  /** Every name that the file declares, in any scope, imports aside. */
  declared: Set<string>
}

export function findReferences(parents: ReadonlyMap<Node, Node>): References {
  const scopes = new Map<Node, Set<string>>()
  const declared = new Set<string>()
  const bindings = new Set<Node>()

  function declare(pattern: Node | null | undefined, scope: Node | undefined): void {
    for (const name of pattern ? namesBoundBy(pattern) : []) {
      bindings.add(name)
      declared.add(nameOf(name)!)
      if (scope) scopes.set(scope, (scopes.get(scope) ?? new Set<string>()).add(nameOf(name)!))
    }
  }

  function enclosing(node: Node, kinds: RegExp): Node | undefined {
    let scope = parents.get(node)
    while (scope && !kinds.test(scope.type)) scope = parents.get(scope)
    return scope
  }

  for (const [node, parent] of parents) {
    if (node.type === 'VariableDeclaration') {
      const scope = enclosing(node, node.kind === 'var' ? /Function/ : blocks)
      for (const { id } of node.declarations) declare(id, scope)
    } else if (node.type === 'CatchClause') declare(node.param, node)
    else if (node.type === 'TSTypeParameter') declare(node.name, parents.get(parent))
    else if ('id' in node && node.type !== 'VariableDeclarator' && node.type !== 'TSEnumMember') {
      declare(node.id, node.type.endsWith('Expression') ? node : enclosing(node, blocks))
    }
    if ('params' in node && !node.type.startsWith('TSTypeParameter')) {
      for (const param of node.params) declare(param, node)
    }
  }

  const uses = new Map<string, Node[]>()
  for (const [node, parent] of parents) {
    if (node.type !== 'Identifier' && node.type !== 'JSXIdentifier') continue
    if (bindings.has(node) || !isUse(node, parent, parents.get(parent))) continue
    let scope: Node | undefined = parent
    while (scope && !scopes.get(scope)?.has(node.name)) scope = parents.get(scope)
    if (scope) continue
    if (!uses.has(node.name)) uses.set(node.name, [])
    uses.get(node.name)!.push(node)
  }
  return { uses, declared }
}

/** Whether a use is erased when the file is compiled. */
export function isTypeUse(use: Node, parents: ReadonlyMap<Node, Node>): boolean {
  return /^TS(TypeReference|TypeQuery|QualifiedName|InterfaceHeritage|ClassImplements)$/.test(
    parents.get(use)!.type,
  )
}

const blocks = /^(BlockStatement|StaticBlock|TSModuleBlock|For(In|Of)?Statement|SwitchStatement)$/

function namesBoundBy(pattern: Node): Node[] {
  switch (pattern.type) {
    case 'Identifier':
      return [pattern]
    case 'AssignmentPattern':
      return namesBoundBy(pattern.left)
    case 'Property':
      return namesBoundBy(pattern.value)
    case 'ObjectPattern':
    case 'ArrayPattern':
    case 'RestElement':
    case 'TSParameterProperty':
      return childrenOf(pattern).flatMap(namesBoundBy)
    default:
      return []
  }
}

function isUse(node: Node, parent: Node, grandparent: Node | undefined): boolean {
  if (parent.type.startsWith('Import') && parent.type !== 'ImportExpression') return false
  if (parent.type === 'ExportSpecifier') {
    return (
      parent.local === node && grandparent?.type === 'ExportNamedDeclaration' && !grandparent.source
    )
  }
  if (parent.type === 'JSXOpeningElement' || parent.type === 'JSXClosingElement') {
    return !/^[a-z]/.test(nameOf(node)!)
  }
  if (/^(JSXAttribute|JSXNamespacedName|MetaProperty|ExportAllDeclaration)$/.test(parent.type)) {
    return false
  }
  if (parent.type === 'TSQualifiedName') return parent.left === node
  if (parent.type === 'TSEnumMember') return parent.id !== node
  if ('computed' in parent && parent.computed) return true
  const fields = parent as unknown as Record<string, unknown>
  if (fields.key === node) return fields.value === node
  return fields.property !== node && fields.label !== node && fields.qualifier !== node
}
