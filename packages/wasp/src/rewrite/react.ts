// What React 19's types want, and what create-react-app allowed until Wasp 0.9.
import type { Node } from 'oxc-parser'
import type { Request } from '../script/script.js'
import { importedName, isTypeScript, memberName, nameOf } from '../script/syntax-tree.js'
import type { Editor } from './editor.js'

export function rewriteReact(editor: Editor, node: Node): void {
  const { script, conversion } = editor
  if (importedName(node) === 'ReactComponent') {
    editor.note(
      node,
      '`ReactComponent` is from create-react-app. Import the file as a URL, or add vite-plugin-svgr.',
    )
  }
  if (conversion.project.react < 19 || !isTypeScript(script.file)) return
  if (node.type === 'TSQualifiedName' && script.uses.get('JSX')?.includes(node.left)) {
    const isImported = script.requests.some((it) => /\bJSX\b/.test(editor.source(it.node)))
    if (!isImported && !script.declared.has('JSX')) editor.insert(node.start, 'React.')
  } else if (node.type === 'CallExpression' && node.arguments.length === 0) {
    if ((nameOf(node.callee) ?? memberName(node.callee)) === 'useRef')
      editor.insert(node.end - 1, 'undefined')
  }
}

export function noteRequire(editor: Editor, { node, specifier }: Request): void {
  if (node.type !== 'CallExpression' || !editor.conversion.project.inBrowser(editor.script.file))
    return
  editor.note(node, `The browser has no \`require\`. Import "${specifier}" at the top of the file.`)
}
