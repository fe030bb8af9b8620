import type { Node } from 'oxc-parser'
import { generatedFolder } from '../emit/layout.js'
import { nameOf } from '../script/syntax-tree.js'
import type { Editor } from './editor.js'
import { removeItem, unwrap } from './nodes.js'

/** Drops Wasp's own plugin from a Vite config, and the helpers whose argument is all we need. */
export function rewriteToolImport(editor: Editor, node: Node): void {
  const holder = node.type === 'CallExpression' ? editor.parent(node) : node
  const statement = holder?.type === 'VariableDeclarator' ? editor.parent(holder) : holder
  if (!holder || !statement) return
  editor.remove(statement)
  for (const [call] of editor.script.parents) {
    const name = call.type === 'CallExpression' ? nameOf(call.callee) : undefined
    if (call.type !== 'CallExpression' || !name) continue
    const [argument] = call.arguments
    if (/^(resolveProjectPath|defineEnvValidationSchema)$/.test(name) && argument)
      unwrap(editor, call, argument)
    if (name !== 'wasp') continue
    if (editor.parent(call)?.type === 'ArrayExpression') removeItem(editor, call)
    else editor.replace(call, '[]')
  }
}

export function rewriteViteConfig(editor: Editor, node: Node): void {
  if (node.type !== 'ExportDefaultDeclaration') return
  const { project, layout } = editor.conversion
  const isConfig = layout.place(editor.script.file).startsWith('vite.config.')
  if (!isConfig || !project.needsOldInterop || layout.inPlace) return
  editor.insert(node.declaration.start, `${editor.use({ compat: 'vite' }, 'withOldInterop')}(`)
  editor.insert(node.declaration.end, ')')
}

/** In place, a config at the root is loaded from its copy in .app/wasp/, two folders down. */
export function rewriteConfigLocation(editor: Editor, node: Node): void {
  const { file, uses } = editor.script
  const { layout } = editor.conversion
  if (!layout.inPlace || file.includes('/') || layout.place(file) === file) return
  const text = node.type === 'MemberExpression' ? editor.source(node) : ''
  if (text === 'import.meta.url') editor.replace(node, `new URL('../../${file}', ${text}).href`)
  else if (text === 'import.meta.dirname' || uses.get('__dirname')?.includes(node))
    editor.replace(node, `${editor.source(node)}.slice(0, -'/${generatedFolder}'.length)`)
}
