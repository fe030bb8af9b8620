import type { Node } from 'oxc-parser'
import type { Request } from '../script/script.js'
import { memberName, nameOf, type NodeOf } from '../script/syntax-tree.js'
import { bindTarget, expressionOf } from './bind-target.js'
import type { Editor } from './editor.js'
import { findTarget } from './targets.js'

/** Replaces one `import`, `export from`, `import()` or `require()` of a module of Wasp's. */
export function rewriteWaspImport(
  editor: Editor,
  { node, specifier }: Request,
  path: string,
): void {
  const expression = (name: string, at: Node) =>
    expressionOf(editor, findTarget(editor, path, name), at)

  if (node.type === 'ImportDeclaration') {
    editor.remove(node)
    for (const clause of node.specifiers) {
      const local = clause.local.name
      if (clause.type === 'ImportNamespaceSpecifier')
        rewriteNamespace(editor, local, path, expression)
      else {
        const isNamed = clause.type === 'ImportSpecifier'
        const target = findTarget(editor, path, isNamed ? nameOf(clause.imported)! : 'default')
        const isType = node.importKind === 'type' || (isNamed && clause.importKind === 'type')
        bindTarget(editor, target, { local, isType, at: clause })
      }
    }
    return
  }
  if (node.type === 'ExportNamedDeclaration') return rewriteReExport(editor, node, path)

  // `const { a, b } = await import(...)` becomes `const { a, b } = { a, b }`, from static imports.
  const awaited = editor.parent(node)?.type === 'AwaitExpression' ? editor.parent(node)! : node
  const holder = editor.parent(awaited)
  const isLoaded = node.type === 'CallExpression' || awaited !== node
  if (isLoaded && holder?.type === 'VariableDeclarator' && holder.id.type === 'ObjectPattern') {
    const names = holder.id.properties.flatMap((it) => ('key' in it && nameOf(it.key)) || [])
    const entries = names.map((name) => `${name}: ${expression(name, node)}`)
    return editor.replace(awaited, `{ ${entries.join(', ')} }`)
  }
  if (node.type === 'TSImportType' && node.qualifier?.type === 'Identifier') {
    const name = expression(node.qualifier.name, node)
    return editor.replace({ start: node.start, end: node.qualifier.end }, name)
  }
  editor.note(
    node,
    `This use of "${specifier}" could not be converted. Import the names that it needs, one by one.`,
  )
}

function rewriteNamespace(
  editor: Editor,
  local: string,
  path: string,
  expression: (name: string, at: Node) => string,
): void {
  let isUsedWhole = false
  for (const use of editor.script.uses.get(local) ?? []) {
    const member = editor.parent(use)!
    const name =
      member.type === 'TSQualifiedName'
        ? member.right.name
        : member.type === 'JSXMemberExpression'
          ? member.property.name
          : memberName(member)
    if (name) editor.replace(member, expression(name, member))
    else if (!isUsedWhole) {
      isUsedWhole = true
      const advice = 'Import the names that it needs, one by one.'
      const whole =
        path === 'client/operations'
          ? editor.use('@app/operations', 'operations')
          : expressionOf(editor, { kind: 'missing', name: `wasp/${path}`, advice }, use)
      editor.declare(`const ${local} = ${whole}`)
    }
  }
}

function rewriteReExport(
  editor: Editor,
  node: NodeOf<'ExportNamedDeclaration'>,
  path: string,
): void {
  editor.remove(node)
  for (const clause of node.specifiers) {
    const target = findTarget(editor, path, nameOf(clause.local)!)
    const exported = nameOf(clause.exported)!
    const isType =
      node.exportKind === 'type' ||
      clause.exportKind === 'type' ||
      target.kind === 'handler-type' ||
      (target.kind === 'export' && target.isType === true)
    let local = `wasp_${exported}`
    if (target.kind === 'export') local = editor.use(target.module, target.name, isType)
    else bindTarget(editor, target, { local, isType, at: clause, isExported: true })
    const alias = local === exported ? '' : ` as ${exported}`
    editor.declare(`export ${isType ? 'type ' : ''}{ ${local}${alias} }`)
  }
}
