// Wasp was on react-query 4.
import type { Node } from 'oxc-parser'
import type { Request } from '../project/script.js'
import { memberName, nameOf, type NodeOf } from '../project/syntax-tree.js'
import type { Editor } from './editor.js'
import { callOf, propertiesOf } from './nodes.js'

type Call = NodeOf<'CallExpression'>

const renamed = new Map([
  ['cacheTime', 'gcTime'],
  ['useErrorBoundary', 'throwOnError'],
])
const callbacks = /^(onSuccess|onError|onSettled)$/

/** A call of Wasp's `useQuery`. Gives the stand-in to call in its place, if it needs one. */
export function rewriteUseQuery(editor: Editor, call: Call, options?: Node): string | undefined {
  rewriteOptions(editor, call, options)
  if (!propertiesOf(options).some(({ key }) => callbacks.test(nameOf(key) ?? ''))) return undefined
  return editor.use({ compat: 'query-callbacks' }, 'useQueryWithCallbacks')
}

function rewriteOptions(editor: Editor, call: Call, options: Node | undefined): void {
  for (const property of propertiesOf(options)) {
    const key = nameOf(property.key) ?? ''
    const name = renamed.get(key)
    if (name) editor.replace(property.key, property.shorthand ? `${name}: ${key}` : name)
    else if (key === 'enabled') rewriteIsLoading(editor, call)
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

/** A query that is switched off, and a mutation under way, were `isLoading`. Now they are pending. */
function rewriteIsLoading(editor: Editor, call: Call): void {
  const holder = editor.parent(call)
  if (holder?.type !== 'VariableDeclarator') return
  for (const property of holder.id.type === 'ObjectPattern' ? holder.id.properties : []) {
    if (property.type !== 'Property' || nameOf(property.key) !== 'isLoading') continue
    editor.replace(property.key, property.shorthand ? 'isPending: isLoading' : 'isPending')
  }
  for (const node of holder.id.type === 'Identifier' ? editor.script.parents.keys() : []) {
    if (node.type !== 'MemberExpression' || nameOf(node.object) !== nameOf(holder.id)) continue
    if (memberName(node) === 'isLoading') editor.replace(node.property, 'isPending')
  }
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
        rewriteIsLoading(editor, call)
        const hasKey = first?.type === 'ArrayExpression' || first?.type === 'Literal'
        gather(editor, call, hasKey ? ['mutationKey', 'mutationFn'] : ['mutationFn'])
      } else if (name === 'useQuery' || name === 'useInfiniteQuery') {
        const options = call.arguments.at(-1)
        rewriteOptions(editor, call, options)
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
