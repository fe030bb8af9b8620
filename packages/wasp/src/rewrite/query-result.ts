// What react-query 5 renamed in the results of its hooks.
import type { Node } from 'oxc-parser'
import { memberName, nameOf, parentsOf } from '../script/syntax-tree.js'
import type { Editor } from './editor.js'

/** With `mayWait`, the result's `isLoading` meant what `isPending` does now. */
export function rewriteResult(editor: Editor, call: Node, { mayWait }: { mayWait: boolean }): void {
  const holder = editor.parent(call)
  if (holder?.type !== 'VariableDeclarator') return
  const renamed = new Map([['isPreviousData', 'isPlaceholderData']])
  if (mayWait) renamed.set('isLoading', 'isPending')

  let status: string | undefined
  for (const property of holder.id.type === 'ObjectPattern' ? holder.id.properties : []) {
    if (property.type !== 'Property') continue
    const key = nameOf(property.key) ?? ''
    const name = renamed.get(key)
    if (name) editor.replace(property.key, property.shorthand ? `${name}: ${key}` : name)
    else if (key === 'status') status = nameOf(property.value)
  }

  const result = nameOf(holder.id)
  const block = editor.parent(editor.parent(holder)!)!
  for (const [node, parent] of parentsOf(block)) {
    if (node.type === 'MemberExpression' && result && nameOf(node.object) === result) {
      const name = renamed.get(memberName(node) ?? '')
      if (name) editor.replace(node.property, name)
      else if (memberName(node) === 'status') rewriteLoading(editor, parent)
    } else if (node.type === 'Identifier' && node.name === status) rewriteLoading(editor, parent)
  }
}

/** `status === 'loading'` would never be true, and the page would go on without its data. */
function rewriteLoading(editor: Editor, test: Node): void {
  const compared =
    test.type === 'BinaryExpression'
      ? [test.left, test.right]
      : test.type === 'SwitchStatement'
        ? test.cases.map((it) => it.test)
        : []
  for (const value of compared) {
    if (value?.type === 'Literal' && value.value === 'loading')
      editor.replace(value, editor.quote('pending'))
  }
}
