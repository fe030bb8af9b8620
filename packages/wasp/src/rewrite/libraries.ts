// The libraries that Wasp chose for the app are newer here: React 19, react-router 7 and Prisma 7.
import type { Node } from 'oxc-parser'
import { isTypeUse } from '../project/references.js'
import type { Request } from '../project/script.js'
import { isTypeScript, memberName, nameOf, type NodeOf } from '../project/syntax-tree.js'
import { bindTarget } from './bind-target.js'
import type { Editor } from './editor.js'

type Import = NodeOf<'ImportDeclaration'>

const standIns = new Map([
  ['useHistory', '`useNavigate`'],
  ['Redirect', '`<Navigate replace>`'],
  ['withRouter', '`useParams`, `useLocation` and `useNavigate`'],
  ['RouteComponentProps', '`useParams`, `useLocation` and `useNavigate`'],
])
const gone = new Map([
  ['Switch', 'Use `<Routes>` with `<Route element>`, or add the routes to src/routes.ts.'],
  ['useRouteMatch', 'Use `useMatch` or `useParams`.'],
  ['Prompt', 'Use `useBlocker`.'],
])

const importedName = (clause: Import['specifiers'][number]) =>
  clause.type === 'ImportSpecifier' ? nameOf(clause.imported)! : undefined

export function rewriteRouterImport(editor: Editor, { node, specifier }: Request): void {
  if (node.type !== 'ImportDeclaration') return
  const names = node.specifiers.map(importedName)
  if (names.includes(undefined) || !names.some((name) => standIns.has(name!) || gone.has(name!)))
    return
  editor.remove(node)
  for (const clause of node.specifiers as NodeOf<'ImportSpecifier'>[]) {
    const name = importedName(clause)!
    const local = clause.local.name
    const isType =
      node.importKind === 'type' || clause.importKind === 'type' || name.endsWith('Props')
    const advice = gone.get(name)
    if (advice)
      bindTarget(
        editor,
        { kind: 'missing', name, advice, owner: 'react-router 5' },
        { local, isType, at: clause },
      )
    else editor.bind(standIns.has(name) ? { compat: 'router' } : specifier, name, local, isType)
    const uses = standIns.has(name) && !isType ? (editor.script.uses.get(local) ?? []) : []
    for (const use of uses.filter((it) => editor.parent(it)?.type !== 'JSXClosingElement')) {
      editor.note(
        use,
        `\`${name}\` is from react-router 5, and works here through a stand-in. Move to ${standIns.get(name)}.`,
      )
    }
  }
}

export function rewritePrismaImport(editor: Editor, { node, literal, specifier }: Request): void {
  const { layout, project } = editor.conversion
  if (!/^@prisma\/client(\/index(\.js)?)?$/.test(specifier)) {
    if (/^@prisma\/client\/runtime(\/library)?(\.js)?$/.test(specifier)) {
      const entry = project.inBrowser(editor.script.file) ? 'index-browser' : 'client'
      editor.replace(literal, editor.quote(`@prisma/client/runtime/${entry}`))
    }
    return
  }
  const side = { file: editor.onServer ? layout.prisma : layout.entities }
  const file = layout.place(editor.script.file)
  if (node.type !== 'ImportDeclaration' || node.specifiers.some((it) => !importedName(it))) {
    editor.replace(literal, editor.quote(editor.conversion.specifier(file, side)))
    if (node.type !== 'ImportDeclaration' || node.specifiers[0]?.type !== 'ImportDefaultSpecifier')
      return
    // Prisma 4 was CommonJS, so its default import held every name.
    if (node.specifiers.length === 1) editor.insert(node.specifiers[0].start, '* as ')
    return editor.note(
      node,
      "Import Prisma's names one by one, and use `prisma` from @app/core/server as the client.",
    )
  }
  editor.remove(node)
  for (const clause of node.specifiers) {
    const name = importedName(clause)!
    const uses = editor.script.uses.get(clause.local.name) ?? []
    const made = uses
      .map((use) => editor.parent(use)!)
      .filter(({ type }) => type === 'NewExpression')
    // A second client would need its own driver, and would store passwords unhashed.
    for (const client of name === 'PrismaClient' ? made : []) {
      editor.replace(client, editor.use('@app/core/server', 'prisma'))
    }
    const left = uses.filter(
      (use) => name !== 'PrismaClient' || !made.includes(editor.parent(use)!),
    )
    const isType = left.every((use) => isTypeUse(use, editor.script.parents))
    if (isType && (left.length === 0 || !isTypeScript(file))) continue
    const isEntity = name !== 'Prisma' && name !== 'PrismaClient'
    const module = isEntity ? { file: layout.entities } : isType ? { file: layout.prisma } : side
    editor.bind(module, name, clause.local.name, isType)
  }
}

export function rewriteReact(editor: Editor, node: Node): void {
  const { script } = editor
  if (
    node.type === 'TSQualifiedName' &&
    nameOf(node.left) === 'JSX' &&
    script.uses.get('JSX')?.includes(node.left)
  ) {
    const isImported = script.requests.some((it) => /\bJSX\b/.test(editor.source(it.node)))
    if (!isImported && !script.declared.has('JSX')) editor.insert(node.start, 'React.')
  } else if (
    node.type === 'CallExpression' &&
    node.arguments.length === 0 &&
    isTypeScript(script.file)
  ) {
    if ((nameOf(node.callee) ?? memberName(node.callee)) === 'useRef')
      editor.insert(node.end - 1, 'undefined')
  } else if (node.type === 'AssignmentExpression' && memberName(node.left) === 'defaultProps') {
    editor.note(
      node,
      'React 19 ignores `defaultProps` on a function component. Use default parameters.',
    )
  } else if (node.type === 'JSXAttribute') {
    const element = editor.parent(node) as NodeOf<'JSXOpeningElement'>
    const [tag, name] = [nameOf(element.name), nameOf(node.name)]
    if (tag === 'NavLink' && name === 'exact') editor.replace(node.name, 'end')
    else if (tag === 'NavLink' && /^(activeClassName|activeStyle|isActive)$/.test(name ?? '')) {
      editor.note(
        node,
        `\`${name}\` is from react-router 5. Give \`className\` or \`style\` a function of \`{ isActive }\`.`,
      )
    } else if (tag === 'Route' && (name === 'component' || name === 'render')) {
      editor.note(node, `\`${name}\` is from react-router 5. Use \`element\`.`)
    }
  } else if (node.type === 'ImportSpecifier' && nameOf(node.imported) === 'ReactComponent') {
    editor.note(
      node,
      '`ReactComponent` is from create-react-app. Import the file as a URL, or add vite-plugin-svgr.',
    )
  }
}
