// Questions and edits that several rules share.
import type { Node } from 'oxc-parser'
import { nameOf, propertiesOf, type NodeOf } from '../script/syntax-tree.js'
import type { Editor } from './editor.js'

/** The call of which `callee` is the function. */
export function callOf(
  editor: Editor,
  callee: Node | undefined,
): NodeOf<'CallExpression'> | undefined {
  const call = callee && editor.parent(callee)
  return call?.type === 'CallExpression' && call.callee === callee ? call : undefined
}

/** Takes an item out of a list, with its comma. */
export function removeItem(editor: Editor, { start, end }: Node): void {
  const comma = /^\s*,\s*/.exec(editor.script.text.slice(end, end + 80))?.[0] ?? ''
  editor.replace({ start, end: end + comma.length }, '')
}

/** Replaces what `outer` has around `kept`, which other rules may then still edit. */
export function unwrap(editor: Editor, outer: Node, kept: Node, before = '', after = ''): void {
  editor.replace({ start: outer.start, end: kept.start }, before)
  editor.replace({ start: kept.end, end: outer.end }, after)
}

/** The value at a path of keys, if there is nothing else on the way to it. */
export function only(node: Node | undefined, ...path: string[]): Node | undefined {
  if (path.length === 0) return node
  const [first] =
    node?.type === 'ObjectExpression' && node.properties.length === 1 ? propertiesOf(node) : []
  return first && nameOf(first.key) === path[0] ? only(first.value, ...path.slice(1)) : undefined
}
