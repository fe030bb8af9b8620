// What the code took for granted about the server and the bundler around it.
import type { Node } from 'oxc-parser'
import { memberName, nameOf } from '../project/syntax-tree.js'
import type { Editor } from './editor.js'

export function rewriteVariable(editor: Editor, node: Node): void {
  if (node.type !== 'MemberExpression' || memberName(node.object) !== 'env') return
  const name = memberName(node) ?? nameOf(node.property) ?? ''
  const holder = editor.source(node.object)
  const parent = editor.parent(node)
  if (holder !== 'process.env' && holder !== 'import.meta.env') return
  if (parent?.type === 'AssignmentExpression' && parent.left === node) return

  if (
    /^WASP_(WEB_CLIENT|SERVER)_URL$/.test(name) &&
    !editor.conversion.project.inBrowser(editor.script.file)
  ) {
    if (!/^(src|ext)\//.test(editor.script.file)) return
    const key = name === 'WASP_SERVER_URL' ? 'serverUrl' : 'frontendUrl'
    editor.replace(node, `${editor.use({ compat: 'config.server' }, 'config')}.${key}`)
  } else if (name === 'REACT_APP_API_URL' && !editor.onServer) {
    editor.replace(node, `${editor.use({ compat: 'config' }, 'config')}.apiUrl`)
  } else if (holder === 'process.env' && editor.conversion.project.inBrowser(editor.script.file)) {
    if (name.startsWith('REACT_APP_')) editor.replace(node.object, 'import.meta.env')
    else if (name === 'PUBLIC_URL') editor.replace(node, 'import.meta.env.BASE_URL.slice(0, -1)')
  }
}

const middlewareNames = new Map([
  ['express.json', 'json'],
  ['express.urlencoded', 'urlencoded'],
  ['cookieParser', 'cookies'],
])

export function rewriteMiddlewareName(editor: Editor, node: Node): void {
  if (
    node.type !== 'CallExpression' ||
    !/^(get|set|has|delete)$/.test(memberName(node.callee) ?? '')
  )
    return
  const [key] = node.arguments
  const name = key?.type === 'Literal' ? middlewareNames.get(nameOf(key) ?? '') : undefined
  if (key && name) editor.replace(key, editor.quote(name))
}

/** Pages and API had a port each. */
export function noteOldPort(editor: Editor, node: Node): void {
  const isText = node.type === 'Literal' || node.type === 'TemplateElement'
  const isFallback = editor.parent(node)?.type === 'LogicalExpression'
  if (isText && !isFallback && editor.source(node).includes('//localhost:3001')) {
    editor.note(node, "Port 3001 was Wasp's server. The API is on the pages' own origin now.")
  }
}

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
    const comma = /^\s*,\s*/.exec(editor.script.text.slice(call.end, call.end + 80))?.[0]
    const isListed = editor.parent(call)?.type === 'ArrayExpression'
    editor.replace(
      { start: call.start, end: call.end + (isListed ? (comma?.length ?? 0) : 0) },
      isListed ? '' : '[]',
    )
  }
}
