import type { Node } from 'oxc-parser'
import { memberName, nameOf } from '../script/syntax-tree.js'
import type { Editor } from './editor.js'

/** From 0.10, a failed call's `data` was the whole answer, `{ message, data }`. Here it is that `data`. */
export function rewriteErrorData(editor: Editor, node: Node): void {
  const { project } = editor.conversion
  if (project.version < 10 || !project.inBrowser(editor.script.file)) return
  if (node.type !== 'MemberExpression' || node.object.type !== 'MemberExpression') return
  const { object: error, property: data } = node.object
  const name = memberName(node)
  if (memberName(node.object) !== 'data' || (name !== 'data' && name !== 'message')) return
  if (isError(editor, error)) editor.replace({ start: data.start, end: node.end }, name)
}

function isError(editor: Editor, node: Node): boolean {
  const name = nameOf(node) ?? ''
  if (/^(err|error|\w+Error)$/.test(name)) return true
  for (let above = editor.parent(node); above; above = editor.parent(above)) {
    if (above.type === 'CatchClause' && nameOf(above.param) === name) return true
  }
  return false
}
