// `auth: { identities: { some: ... } }` in a `where` on users, in terms of the user's own fields.
import type { Node } from 'oxc-parser'
import { socialModelOf } from '../database/auth-schema.js'
import { nameOf, parentsOf, propertiesOf, type NodeOf } from '../script/syntax-tree.js'
import type { Editor } from './editor.js'
import { only, unwrap } from './nodes.js'

/** `names` are the login fields that the user has. False if the filter has no such form. */
export function rewriteAuthFilter(
  editor: Editor,
  auth: NodeOf<'Property'>,
  names: readonly string[],
): boolean {
  const some =
    only(auth.value, 'identities', 'some') ?? only(auth.value, 'is', 'identities', 'some')
  const [provider, id] = ['providerName', 'providerUserId'].map(
    (key) => propertiesOf(some).find((it) => nameOf(it.key) === key)?.value,
  )
  const count = [provider, id].filter(Boolean).length
  if (some?.type !== 'ObjectExpression' || count === 0 || some.properties.length > count)
    return false
  if (provider && provider.type !== 'Literal') return false

  const name = nameOf(provider)
  const isPassword = name === 'username' || name === 'email'
  const ways: [before: string, after: string][] = names
    .filter((field) => !provider || field === name)
    .map((field) => [id ? `${field}: ` : `${field}: { not: null }`, ''])
  if (!isPassword && socialModelOf(editor.conversion.project)) {
    const keys = [provider && `provider: ${editor.source(provider)}`, id && 'providerId: ']
    ways.push([`externalAuthAssociations: { some: { ${keys.filter(Boolean).join(', ')}`, ' } }'])
  }

  const siblings = propertiesOf(editor.parent(auth)).map(({ key }) => nameOf(key))
  const [first, second] = ways
  if (!first || (id && second && !canRepeat(id))) return false
  // A second key of one name would replace the first.
  const key = second ? 'OR' : /^\w+/.exec(first[0])![0]
  const isTaken = siblings.includes(key)
  if (isTaken && siblings.includes('AND')) return false
  const [open, close] = isTaken ? ['AND: { ', ' }'] : ['', '']

  if (id && !second) unwrap(editor, auth, id, open + first[0], first[1] + close)
  else {
    const filters = ways.map(([before, after]) => before + (id ? editor.source(id) : '') + after)
    const whole = second ? `OR: [${filters.map((it) => `{ ${it} }`).join(', ')}]` : filters[0]
    editor.replace(auth, open + whole + close)
  }
  return true
}

/** Whether an expression gives the same when it is written twice. */
function canRepeat(value: Node): boolean {
  return [value, ...parentsOf(value).keys()].every((node) =>
    node.type === 'CallExpression'
      ? node.callee.type === 'MemberExpression' &&
        /^(trim|to(Lower|Upper)Case)$/.test(nameOf(node.callee.property) ?? '')
      : !/^(Await|Assignment|Update|Yield|New)Expression$/.test(node.type),
  )
}
