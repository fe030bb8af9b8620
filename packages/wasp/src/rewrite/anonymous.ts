// An anonymous caller's `context.user` was undefined in Wasp, and is null here.
import type { Node } from 'oxc-parser'
import { memberName, nameOf } from '../script/syntax-tree.js'
import type { Editor } from './editor.js'

const isUser = (node: Node): boolean =>
  node.type === 'ChainExpression'
    ? isUser(node.expression)
    : /^(\w*User|user)$/.test(memberName(node) ?? (node.type === 'Identifier' ? node.name : ''))

export function rewriteAnonymous(editor: Editor, node: Node): void {
  if (editor.conversion.project.inBrowser(editor.script.file)) return
  if (node.type === 'BinaryExpression' && /^[=!]==?$/.test(node.operator)) {
    // Left alone, `if (context.user === undefined) throw ...` would let everybody in.
    for (const [side, other] of [
      [node.left, node.right],
      [node.right, node.left],
    ] as const) {
      const subject =
        side.type === 'UnaryExpression' && side.operator === 'typeof' ? side.argument : side
      if (nameOf(other) !== 'undefined' || !isUser(subject)) continue
      editor.replace(node, `${editor.source(subject)} ${node.operator.slice(0, 2)} null`)
    }
  } else if (node.type === 'CallExpression') {
    for (const [index, argument] of node.arguments.entries()) {
      const isContextUser = /^(context|ctx)\.user$/.test(editor.source(argument))
      if (isContextUser && takesUndefined(editor, nameOf(node.callee), index)) {
        editor.insert(argument.end, ' ?? undefined')
      }
    }
  }
}

/** Whether a function of this file, or of one that it imports, declares that parameter optional. */
function takesUndefined(
  { script, conversion }: Editor,
  name: string | undefined,
  index: number,
): boolean {
  const { files } = conversion.project
  const imported = script.requests.flatMap(
    ({ specifier }) => files.script(files.resolve(script.file, specifier) ?? '') ?? [],
  )
  return [script, ...imported].some(({ parents, text }) =>
    [...parents].some(([node, parent]) => {
      if (node.type !== 'FunctionDeclaration' && node.type !== 'ArrowFunctionExpression')
        return false
      const id = node.id ?? (parent.type === 'VariableDeclarator' ? parent.id : undefined)
      const param = name && nameOf(id) === name ? node.params[index] : undefined
      return !!param && /^\w+\?|\bundefined\b/.test(text.slice(param.start, param.end))
    }),
  )
}
