// From 0.12, queries reached a user's login through the relation `auth`, which is gone.
import type { Node } from 'oxc-parser'
import { socialModelOf } from '../database/auth-schema.js'
import { fieldOf } from '../schema/psl.js'
import { nameOf, propertiesOf } from '../script/syntax-tree.js'
import { rewriteAuthFilter } from './auth-filter.js'
import type { Editor } from './editor.js'
import { only, removeItem, unwrap } from './nodes.js'

export const tablesGone =
  "`Auth` and `AuthIdentity` are gone. Use the user's own fields (`username`, `email`, `isEmailVerified`) and `externalAuthAssociations`. To open a session, call `getAccounts().logIn()`."

export function rewriteAuthRelation(editor: Editor, node: Node): void {
  if (node.type !== 'Property' || nameOf(node.key) !== 'auth') return
  const { spec, version, schema } = editor.conversion.project
  if (version < 12 || !spec.app.auth || schema.blocks.some((block) => fieldOf(block, 'auth')))
    return
  const outer = editor.parent(editor.parent(node)!)
  const clause = outer?.type === 'Property' ? nameOf(outer.key) : undefined
  const { usernameAndPassword, email } = spec.app.auth.methods
  const names = [usernameAndPassword && 'username', email && 'email'].filter(
    (name) => name !== undefined,
  )

  const created = only(node.value, 'create', 'identities', 'create')

  if (clause === 'include' || clause === 'select') {
    const hasSocial =
      socialModelOf(editor.conversion.project) && /\bidentities\b/.test(editor.source(node))
    const wanted = [
      ...(clause === 'select' ? names : []),
      ...(hasSocial ? ['externalAuthAssociations'] : []),
    ]
    const selected = propertiesOf(editor.parent(node)).map(({ key }) => nameOf(key))
    const lacking = wanted.filter((name) => !selected.includes(name))
    if (lacking.length === 0) removeItem(editor, node)
    else editor.replace(node, lacking.map((name) => `${name}: true`).join(', '))
  } else if (created?.type === 'ObjectExpression') {
    unwrap(
      editor,
      node,
      created,
      `...${editor.use({ compat: 'identity.server' }, 'loginFields')}(`,
      ')',
    )
    // Wasp checked a login only at signup, so a seed's password may well be "admin".
    const call = outer && editor.parent(editor.parent(outer)!)
    if (call?.type === 'CallExpression' && /^(data|create)$/.test(clause ?? '')) {
      const withValidation = editor.use('@app/auth/server', 'withValidation')
      editor.insert(outer!.end, `, ...${withValidation}({ skipDefaultValidations: true })`)
    }
  } else if (!rewriteAuthFilter(editor, node, names)) {
    if (/\bidentities\b/.test(editor.source(node.value))) editor.note(node, tablesGone)
  }
}
