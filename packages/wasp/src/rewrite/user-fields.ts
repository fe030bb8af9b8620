import type { Node } from 'oxc-parser'
import { fieldOf } from '../schema/psl.js'
import { memberName, nameOf, propertiesOf, type NodeOf } from '../script/syntax-tree.js'
import { tablesGone } from './auth-relation.js'
import type { Editor } from './editor.js'
import { callOf, removeItem, unwrap } from './nodes.js'

/** From 0.12, Wasp kept login names beside the user. Here they are its fields. */
export function rewriteIdentities(editor: Editor, node: Node): void {
  const { spec, version, schema } = editor.conversion.project
  if (version < 12 || !spec.app.auth) return
  const isOwn = (name: string) =>
    schema.blocks.some((block) => block.name === name || fieldOf(block, name))

  if (node.type !== 'MemberExpression') return
  const name = memberName(node)
  const call = callOf(editor, node)
  if (name === 'getFirstProviderUserId' && call) wrapUser(editor, node, call.end, name)
  else if (
    name &&
    /^auth(Identity)?$/.test(name) &&
    /^(prisma|tx|db)\w*$/i.test(nameOf(node.object) ?? '')
  ) {
    editor.note(node, tablesGone)
  } else if (name === 'id' && !isOwn('auth')) {
    rewriteAuthId(editor, node)
  } else if (name === 'identities' && !isOwn('identities')) {
    if (memberName(node.object) === 'auth') rewriteFirstIdentity(editor, node)
    else if (/user|^data$|^me$/i.test(editor.source(node.object))) rewriteIdentity(editor, node)
  }
}

/** `user.auth.id` was what opened a session. The stand-ins take the user's own id, as text. */
function rewriteAuthId(editor: Editor, id: NodeOf<'MemberExpression'>): void {
  const auth = id.object.type === 'TSNonNullExpression' ? id.object.expression : id.object
  if (auth.type !== 'MemberExpression' || memberName(auth) !== 'auth' || auth.optional) return
  if (editor.onServer && /user$/i.test(editor.source(auth.object)))
    unwrap(editor, id, auth.object, 'String(', '.id)')
}

/** `user.auth.identities[0].providerUserId`, the one common use of the raw rows. */
function rewriteFirstIdentity(editor: Editor, identities: NodeOf<'MemberExpression'>): void {
  const first = editor.parent(identities)
  const id = first && editor.parent(first)
  const isFirst = first?.type === 'MemberExpression' && editor.source(first.property) === '0'
  if (!isFirst || !id || memberName(id) !== 'providerUserId')
    return editor.note(identities, tablesGone)
  wrapUser(
    editor,
    identities.object as NodeOf<'MemberExpression'>,
    id.end,
    'getFirstProviderUserId',
  )
}

function rewriteIdentity(editor: Editor, identities: NodeOf<'MemberExpression'>): void {
  const above = (node: Node | undefined) => {
    let parent = node && editor.parent(node)
    while (parent?.type === 'TSNonNullExpression') parent = editor.parent(parent)
    return parent
  }
  const identity = above(identities)
  const provider = memberName(identity)
  const detail = above(identity)
  const { methods } = editor.conversion.project.spec.app.auth!
  const isOn =
    provider === 'email' ? methods.email : provider === 'username' && methods.usernameAndPassword
  const field = memberName(detail) === 'id' ? provider : memberName(detail)
  if (isOn && field)
    return editor.replace({ start: identities.property.start, end: detail!.end }, field)

  wrapUser(editor, identities, identities.end, 'identitiesOf')
}

/** `user.name` up to `end` becomes `helper(user)`. */
function wrapUser(
  editor: Editor,
  member: NodeOf<'MemberExpression'>,
  end: number,
  helper: string,
): void {
  editor.insert(member.start, `${editor.use({ compat: 'user' }, helper)}(`)
  editor.replace({ start: member.object.end, end }, ')')
}

const validationKeys = new Map([
  ['_waspCustomValidations', 'customValidations'],
  ['_waspSkipDefaultValidations', 'skipDefaultValidations'],
])

/** Wasp's two keys for one write become one `...withValidation({ })`. */
export function rewriteValidations(editor: Editor, node: Node): void {
  const properties = propertiesOf(node)
  const keyOf = (property: NodeOf<'Property'>) => validationKeys.get(nameOf(property.key) ?? '')
  const found = properties.filter(keyOf)
  for (const other of properties.filter(
    (it) => !keyOf(it) && nameOf(it.key)?.startsWith('_wasp'),
  )) {
    editor.note(other, `\`${nameOf(other.key)}\` is no option of Wasp's or of ours. Remove it.`)
  }
  const [first, second] = found
  if (!first) return
  const entry = (property: NodeOf<'Property'>) =>
    property.shorthand ? `${keyOf(property)}: ${nameOf(property.key)}` : keyOf(property)!
  const open = `...${editor.use('@app/auth/server', 'withValidation')}({ `
  const areNeighbours = !second || properties.indexOf(second) === properties.indexOf(first) + 1

  if (areNeighbours) {
    editor.replace(first.key, open + entry(first))
    if (second) editor.replace(second.key, entry(second))
    return editor.insert((second ?? first).end, ' })')
  }
  // A second spread would replace the first, so the flag moves in beside the rules.
  const [rules, flag] = keyOf(first) === 'customValidations' ? [first, second] : [second, first]
  editor.replace(rules.key, `${open}${keyOf(flag)}: ${editor.source(flag.value)}, ${entry(rules)}`)
  editor.insert(rules.end, ' })')
  removeItem(editor, flag)
}
