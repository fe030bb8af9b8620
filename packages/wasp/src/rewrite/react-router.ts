// Until 0.15, Wasp was on react-router 5.
import type { Node } from 'oxc-parser'
import { claimName } from '../script/names.js'
import type { Request } from '../script/script.js'
import { importedName, nameOf, propertiesOf, type NodeOf } from '../script/syntax-tree.js'
import { bindTarget } from './bind-target.js'
import type { Editor } from './editor.js'
import { callOf, removeItem } from './nodes.js'

const hooks = '`useParams`, `useLocation` and `useNavigate`'
const standIns = new Map([
  ['useHistory', '`useNavigate`'],
  ['useRouteMatch', '`useMatch` or `useParams`'],
  ['Redirect', '`<Navigate replace>`'],
  ['withRouter', hooks],
  ['RouteComponentProps', hooks],
  ['Switch', 'routes in src/routes.ts'],
  ['Route', 'a route in src/routes.ts'],
  ['BrowserRouter', "the app's own router, by removing it"],
])
const gone = new Map([['Prompt', 'Use `useBlocker`.']])

export function rewriteRouterImport(editor: Editor, { node, specifier }: Request): void {
  if (node.type !== 'ImportDeclaration') return
  const names = node.specifiers.map(importedName)
  // It took the type of `state`, which is `any` now.
  const useLocation = node.specifiers[names.indexOf('useLocation')]?.local.name ?? ''
  for (const use of editor.script.uses.get(useLocation) ?? []) {
    const types = callOf(editor, use)?.typeArguments
    if (types) editor.replace(types, '')
  }
  // These two are still there, and mean something else only in an app of version 5's time.
  const isOld = (name = '') =>
    (standIns.has(name) &&
      (editor.conversion.project.version < 15 || !/^(Route|BrowserRouter)$/.test(name))) ||
    gone.has(name)
  if (names.includes(undefined) || !names.some(isOld)) return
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
    else editor.bind(isOld(name) ? { compat: 'router' } : specifier, name, local, isType)
    const uses = isOld(name) && !advice && !isType ? (editor.script.uses.get(local) ?? []) : []
    for (const use of uses.filter((it) => editor.parent(it)?.type !== 'JSXClosingElement')) {
      editor.note(
        use,
        `\`${name}\` is from react-router 5, and works here through a stand-in. Move to ${standIns.get(name)}.`,
      )
    }
  }
}

export function rewriteRouterAttribute(editor: Editor, node: Node): void {
  if (node.type !== 'JSXAttribute') return
  const element = editor.parent(node) as NodeOf<'JSXOpeningElement'>
  const [tag = '', name = ''] = [nameOf(element.name), nameOf(node.name)]
  if (tag === 'NavLink' && name === 'exact') editor.replace(node.name, 'end')
  else if (tag === 'NavLink' && name === 'activeClassName' && node.value) {
    rewriteActiveClass(editor, element, node)
  } else if (tag === 'NavLink' && /^(activeStyle|isActive)$/.test(name)) {
    editor.note(
      node,
      `\`${name}\` is from react-router 5. Give \`className\` or \`style\` a function of \`{ isActive }\`.`,
    )
  } else if (
    /^(Nav)?Link$/.test(tag) &&
    name === 'to' &&
    node.value?.type === 'JSXExpressionContainer'
  ) {
    const state = propertiesOf(node.value.expression).find(({ key }) => nameOf(key) === 'state')
    if (!state) return
    removeItem(editor, state)
    editor.insert(node.end, ` state={${editor.source(state.value)}}`)
  }
}

function rewriteActiveClass(
  editor: Editor,
  { attributes }: NodeOf<'JSXOpeningElement'>,
  active: NodeOf<'JSXAttribute'>,
): void {
  const own = attributes
    .filter((it) => it.type === 'JSXAttribute')
    .find((it) => nameOf(it.name) === 'className')
  const expressionIn = ({ value }: NodeOf<'JSXAttribute'>) =>
    value?.type === 'JSXExpressionContainer'
      ? editor.source(value.expression)
      : editor.quote(nameOf(value) ?? '')
  // The classes may well be read from a variable named `link` or `isActive`.
  const link = claimName(new Set([...editor.script.declared, ...editor.script.uses.keys()]), 'link')
  const classes = [own ? expressionIn(own) : [], `${link}.isActive ? ${expressionIn(active)} : ''`]
  editor.replace(active, `className={(${link}) => [${classes.flat().join(', ')}].join(' ')}`)
  if (own)
    editor.replace(
      { start: editor.script.text.slice(0, own.start).trimEnd().length, end: own.end },
      '',
    )
}
