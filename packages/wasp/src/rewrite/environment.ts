// What the code took for granted about the server and the bundler around it.
import type { Node } from 'oxc-parser'
import { expressPath } from '../emit/apis.js'
import type { Request } from '../script/script.js'
import { memberName, nameOf } from '../script/syntax-tree.js'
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
  } else if (name === 'REACT_APP_API_URL' && editor.onServer) {
    editor.replace(node, `${editor.use({ compat: 'config.server' }, 'config')}.serverUrl`)
  } else if (name === 'REACT_APP_API_URL') {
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

/** express 5 throws on `app.get('*', ...)`, and so would stop the app from starting. */
export function rewriteExpressPath(editor: Editor, node: Node): void {
  if (!editor.onServer || node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression')
    return
  if (
    !/^(app|\w*[rR]outer)\.(get|post|put|patch|delete|options|all|use)$/.test(
      editor.source(node.callee),
    )
  )
    return
  const [literal, handler] = node.arguments
  const path = handler && literal?.type === 'Literal' ? (nameOf(literal) ?? '') : ''
  if (/\*(?!\w)|:\w+[?(]/.test(path)) editor.replace(literal!, editor.quote(expressPath(path)))
}

/** Node 18 wanted `assert { type: 'json' }`, which is now spelt `with`. */
export function rewriteAssertion(editor: Editor, { node, literal }: Request): void {
  const after = editor.source({ start: literal.end, end: node.end })
  if (node.type !== 'ImportDeclaration' || !/^\s*assert\b/.test(after)) return
  editor.replace({ start: literal.end, end: node.end }, after.replace('assert', 'with'))
}

/** Wasp 0.7 spelt it `clientId`. */
export function rewriteClientId(editor: Editor, node: Node): void {
  if (node.type !== 'Property' || nameOf(node.key) !== 'clientId') return
  const { version, spec } = editor.conversion.project
  if (version > 7 || spec.app.auth?.methods.google?.configFn?.file !== editor.script.file) return
  editor.replace(node.key, node.shorthand ? 'clientID: clientId' : 'clientID')
}

/** Text that names a part of Wasp's set-up. */
export function noteOldText(editor: Editor, node: Node): void {
  if (node.type !== 'Literal' && node.type !== 'TemplateElement') return
  const text = editor.source(node)
  const isFallback = editor.parent(node)?.type === 'LogicalExpression'
  if (!isFallback && text.includes('//localhost:3001')) {
    editor.note(node, "Port 3001 was Wasp's server. The API is on the pages' own origin now.")
  } else if (/\bwasp:(authToken|sessionId)\b/.test(text)) {
    editor.note(
      node,
      'Wasp kept the session in localStorage. Here it is an HttpOnly cookie, which requests carry by themselves. To take one that the server opened, call `adoptLogin({ sessionId })` from @app/auth.',
    )
  }
}

/** Wasp ran the server and the bundler three folders down, in .wasp/out/. Here they run at the root. */
export function rewriteWorkingPath(editor: Editor, node: Node): void {
  if (node.type !== 'Literal' && node.type !== 'TemplateElement') return
  const up = /^(['"`]?)(\.\.\/){3}/.exec(editor.source(node))
  const { file, requests, text } = editor.script
  const isConfig = /(^|\/)(vite|tailwind|postcss)\.config\./.test(file)
  if (!up || !(editor.onServer || isConfig) || requests.some((it) => it.literal === node)) return

  const parent = editor.parent(node)
  const base = parent && 'arguments' in parent ? parent.arguments[0]! : node
  const isFromCwd = base === node || editor.source(base) === 'process.cwd()'
  if (isFromCwd && !/\b__dirname\b|\bimport\.meta\.(url|dirname)/.test(text)) {
    editor.replace({ start: node.start, end: node.start + up[0].length }, `${up[1]}./`)
  } else {
    editor.note(node, 'Wasp ran this from inside .wasp/out/, so check where this path leads now.')
  }
}
