// Wasp was on react-query 4.
import type { Node } from 'oxc-parser'
import type { Request } from '../script/script.js'
import { memberName, nameOf, propertiesOf, type NodeOf } from '../script/syntax-tree.js'
import type { Editor } from './editor.js'
import { callOf } from './nodes.js'
import { rewriteResult } from './query-result.js'

type Call = NodeOf<'CallExpression'>

const renamed = new Map([
  ['cacheTime', 'gcTime'],
  ['useErrorBoundary', 'throwOnError'],
])
const callbacks = /^(onSuccess|onError|onSettled)$/

/** A call of Wasp's `useQuery`. Gives the stand-in to call in its place, if it needs one. */
export function rewriteUseQuery(editor: Editor, call: Call, options?: Node): string | undefined {
  rewriteQuery(editor, call, options)
  if (!propertiesOf(options).some(({ key }) => callbacks.test(nameOf(key) ?? ''))) return undefined
  return editor.use({ compat: 'query-callbacks' }, 'useQueryWithCallbacks')
}

/** `isLoading` was also true for a query that is switched off, as `isPending` is now. */
function rewriteQuery(editor: Editor, call: Call, options: Node | undefined): void {
  rewriteOptions(editor, options)
  rewriteResult(editor, call, {
    mayWait: propertiesOf(options).some(({ key }) => nameOf(key) === 'enabled'),
  })
}

/** The options for every query, in `configureQueryClient` or a client of the app's own. */
export function rewriteQueryDefaults(editor: Editor, node: Node): void {
  if (node.type !== 'Property' || nameOf(node.key) !== 'defaultOptions') return
  const queries = propertiesOf(node.value).find(({ key }) => nameOf(key) === 'queries')
  rewriteOptions(editor, queries?.value)
}

function rewriteOptions(editor: Editor, options: Node | undefined): void {
  for (const property of propertiesOf(options)) {
    const key = nameOf(property.key) ?? ''
    const name = renamed.get(key)
    if (name) editor.replace(property.key, property.shorthand ? `${name}: ${key}` : name)
    else if (key === 'refetchInterval') rewriteInterval(editor, property.value)
    else if (key === 'keepPreviousData' && editor.source(property.value) === 'true') {
      editor.replace(property, 'placeholderData: (previous) => previous')
    } else if (key === 'keepPreviousData' || key === 'suspense') noteGone(editor, property)
  }
}

function noteGone(editor: Editor, property: NodeOf<'Property'>): void {
  editor.note(
    property,
    `react-query 5 has no \`${nameOf(property.key)}\` on queries, so this does nothing. React to the query's result in an effect.`,
  )
}

/** The function got the data, and now gets the query. */
function rewriteInterval(editor: Editor, value: Node): void {
  if (value.type !== 'ArrowFunctionExpression' || value.params.length === 0) return
  editor.insert(value.start, '(query) => (')
  editor.insert(value.end, `)(query.state.data${value.params.length > 1 ? ', query' : ''})`)
}

/** The app's own use of the library's hooks, which now take one object. */
export function rewriteQueryImport(editor: Editor, { node }: Request): void {
  for (const clause of node.type === 'ImportDeclaration' ? node.specifiers : []) {
    const name = clause.type === 'ImportSpecifier' ? nameOf(clause.imported) : undefined
    for (const use of editor.script.uses.get(clause.local.name) ?? []) {
      const call = callOf(editor, use)
      if (!call) continue
      const [first, second] = call.arguments
      if (name === 'useMutation') {
        rewriteResult(editor, call, { mayWait: true })
        const hasKey = first?.type === 'ArrayExpression' || first?.type === 'Literal'
        gather(editor, call, hasKey ? ['mutationKey', 'mutationFn'] : ['mutationFn'])
      } else if (name === 'useQuery' || name === 'useInfiniteQuery') {
        const options = call.arguments.at(-1)
        rewriteQuery(editor, call, options)
        for (const it of propertiesOf(options)) {
          if (callbacks.test(nameOf(it.key) ?? '')) noteGone(editor, it)
        }
        if (second) gather(editor, call, ['queryKey', 'queryFn'])
      }
    }
  }
}

/** `client.invalidateQueries(['tasks'])`, which would now mean every query. */
export function rewriteQueryFilter(editor: Editor, node: Node): void {
  if (node.type !== 'CallExpression') return
  if (!/^(invalidate|refetch|remove|cancel|reset)Queries$/.test(memberName(node.callee) ?? ''))
    return
  const [key] = node.arguments
  const isKey =
    key?.type === 'ArrayExpression' ||
    key?.type === 'Literal' ||
    memberName(key) === 'queryCacheKey'
  if (isKey) gather(editor, node, ['queryKey'])
}

/** `f(a, b, options)` becomes `f({ first: a, second: b, ...options })`. */
function gather(editor: Editor, { arguments: given }: Call, names: readonly string[]): void {
  if (given.length === 0 || given[0]!.type === 'ObjectExpression') return
  for (const [index, argument] of given.entries()) {
    const name = argument.type === 'ObjectExpression' ? undefined : names[index]
    const isText = argument.type === 'Literal'
    editor.insert(
      argument.start,
      `${index === 0 ? '{ ' : ''}${name ? `${name}: ` : '...'}${isText ? '[' : ''}`,
    )
    editor.insert(argument.end, `${isText ? ']' : ''}${index === given.length - 1 ? ' }' : ''}`)
  }
}
