// Calls whose arguments differ from Wasp's.
import type { Node } from 'oxc-parser'
import { isTypeScript, memberName, nameOf, type NodeOf } from '../project/syntax-tree.js'
import type { Editor } from './editor.js'
import { waspPathOf } from './wasp-exports.js'

/** The call of which `callee` is the function. */
export function callOf(
  editor: Editor,
  callee: Node | undefined,
): NodeOf<'CallExpression'> | undefined {
  const call = callee && editor.parent(callee)
  return call?.type === 'CallExpression' && call.callee === callee ? call : undefined
}

export function propertiesOf(node: Node | undefined): NodeOf<'Property'>[] {
  return node?.type === 'ObjectExpression'
    ? node.properties.filter((it) => it.type === 'Property')
    : []
}

/** A use of an export that kept its meaning, or nearly. */
export function rewriteCall(editor: Editor, use: Node, name: string): void {
  const [first, second, third] = callOf(editor, use)?.arguments ?? []
  if (name === 'login' && first && second) {
    editor.insert(
      first.start,
      nameOf(first) === 'username' && first.type === 'Identifier' ? '{ ' : '{ username: ',
    )
    if (second.type !== 'Identifier' || second.name !== 'password')
      editor.insert(second.start, 'password: ')
    editor.insert(second.end, ' }')
  } else if (name === 'useQuery') rewriteQueryOptions(editor, third)
  else if (name === 'findUserIdentity' && !/^(username|email)$/.test(nameOf(second) ?? '')) {
    editor.note(
      use,
      "This finds no social login now. Those are rows of the user's `externalAuthAssociations`: load them in a query.",
    )
  } else if (name === 'routes') {
    const route = editor.parent(use)!
    const to = editor.parent(route)
    if (to?.type === 'MemberExpression' && memberName(to) === 'to')
      editor.replace(to.property, 'path')
  }
}

/** Wasp was on react-query 4. */
function rewriteQueryOptions(editor: Editor, options: Node | undefined): void {
  for (const property of propertiesOf(options)) {
    const key = nameOf(property.key) ?? ''
    const renamed = new Map([
      ['cacheTime', 'gcTime'],
      ['useErrorBoundary', 'throwOnError'],
    ]).get(key)
    if (renamed) editor.replace(property.key, property.shorthand ? `${renamed}: ${key}` : renamed)
    else if (key === 'keepPreviousData' && editor.source(property.value) === 'true') {
      editor.replace(property, 'placeholderData: (previous) => previous')
    } else if (/^(onSuccess|onError|onSettled|keepPreviousData|suspense)$/.test(key)) {
      editor.note(
        property,
        `react-query 5 has no \`${key}\` on queries, so this does nothing. React to the query's result in an effect.`,
      )
    }
  }
}

/** On the server, Wasp's operations took `{ user }` or nothing where ours take a whole context. */
export function rewriteServerCall(editor: Editor, use: Node): void {
  const call = callOf(editor, use)
  if (!call) return
  const [first, second] = call.arguments
  const isContext = (node: Node) =>
    node.type === 'Identifier' && /^_?(context|ctx)$/.test(node.name)
  const isCaller = (node: Node) =>
    isContext(node) ||
    (propertiesOf(node).length === 1 && nameOf(propertiesOf(node)[0]!.key) === 'user')
  // From 0.14, an operation with no input took its context alone.
  const caller =
    second ??
    (first && editor.conversion.project.version >= 14 && isCaller(first) ? first : undefined)
  if (caller && caller === first) editor.insert(first.start, 'undefined, ')
  if (caller && isContext(caller)) return
  const contextFor = editor.use({ compat: 'context.server' }, 'contextFor')
  if (caller) {
    editor.insert(caller.start, `${contextFor}(`)
    editor.insert(caller.end, ')')
  } else editor.insert(first?.end ?? call.end - 1, `${first ? '' : 'undefined'}, ${contextFor}()`)
}

/** Seeds and jobs called handlers with `{ user, entities }`, which is less than our context's type. */
export function rewriteHandMadeContext(editor: Editor, node: Node): void {
  if (node.type !== 'CallExpression' || !editor.onServer || !isTypeScript(editor.script.file))
    return
  const context = node.arguments[1]
  const keys = propertiesOf(context).map(({ key }) => nameOf(key) ?? '')
  if (
    context?.type !== 'ObjectExpression' ||
    !/^(user,entities|entities(,user)?)$/.test(keys.join())
  )
    return
  const { query, action } = editor.conversion.project.spec
  const name = nameOf(node.callee)
  const isFromWasp = editor.script.requests.some(
    (it) =>
      waspPathOf(it.specifier) &&
      it.node.type === 'ImportDeclaration' &&
      it.node.specifiers.some(({ local }) => local.name === name),
  )
  if (
    isFromWasp ||
    keys.length < context.properties.length ||
    ![...query, ...action].some(({ fn }) => fn.name === name)
  )
    return
  editor.insert(context.start, `${editor.use({ compat: 'context.server' }, 'contextFor')}(`)
  editor.insert(context.end, ')')
}

/** `tasks.getAll.useQuery(args)` becomes `useQuery(operations.tasks.getAll, args)`. */
export function rewriteCrudUse(editor: Editor, use: Node, crud: string): boolean {
  const part = editor.parent(use)!
  const method = editor.parent(part)
  const name = memberName(method)
  if (!method || !name || !memberName(part)) {
    editor.note(
      use,
      "A crud's parts are plain operations now: write `useQuery(crud.getAll)` for `crud.getAll.useQuery()`.",
    )
    return false
  }
  const operation = `${crud}.${memberName(part)}`
  const call = callOf(editor, method)
  if (name === 'query' || name === 'action') editor.replace(method, operation)
  else if (call && (name === 'useQuery' || name === 'useAction')) {
    const [first, second] = call.arguments
    editor.replace(method, editor.use('@app/operations', name))
    editor.insert(first?.start ?? call.end - 1, first ? `${operation}, ` : operation)
    rewriteQueryOptions(editor, second)
  } else return false
  return true
}
