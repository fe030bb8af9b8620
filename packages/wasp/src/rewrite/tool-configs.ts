import type { Node } from 'oxc-parser'
import { nameOf } from '../project/syntax-tree.js'
import type { Editor } from './editor.js'
import { removeItem } from './nodes.js'

/** Drops Wasp's own plugin from a Vite config, and its path helper from a Tailwind config. */
export function rewriteToolImport(editor: Editor, node: Node): void {
  const holder = node.type === 'CallExpression' ? editor.parent(node) : node
  const statement = holder?.type === 'VariableDeclarator' ? editor.parent(holder) : holder
  if (!holder || !statement) return
  editor.remove(statement)
  for (const [call] of editor.script.parents) {
    const name = call.type === 'CallExpression' ? nameOf(call.callee) : undefined
    if (call.type !== 'CallExpression' || !name) continue
    if (name === 'resolveProjectPath' && call.arguments[0])
      editor.replace(call, editor.source(call.arguments[0]))
    if (name !== 'wasp') continue
    if (editor.parent(call)?.type === 'ArrayExpression') removeItem(editor, call)
    else editor.replace(call, '[]')
  }
}

export function rewriteViteConfig(editor: Editor, node: Node): void {
  if (node.type !== 'ExportDefaultDeclaration') return
  const { project, layout } = editor.conversion
  const isConfig = layout.place(editor.script.file).startsWith('vite.config.')
  if (!isConfig || !project.hasLibraries || layout.inPlace) return
  editor.insert(node.declaration.start, `${editor.use({ compat: 'vite' }, 'withOldInterop')}(`)
  editor.insert(node.declaration.end, ')')
}
