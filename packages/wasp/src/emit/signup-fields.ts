import { userModelOf } from '../database/auth-schema.js'
import { fieldsOf, modelsOf } from '../schema/psl.js'
import type { WaspProject } from '../project/read-project.js'
import { nameOf } from '../script/syntax-tree.js'
import type { Auth } from '../spec/spec.js'
import { quote, type Code } from './code.js'
import type { Conversion } from './conversion.js'
import type { ModuleWriter } from './module-writer.js'

const authFields = /^(id|password|isEmailVerified|emailVerificationSentAt|passwordResetSentAt)$/

/** What a signup stores besides the login: what the app declared, and what Wasp took unasked. */
export function signupFieldsOf(
  conversion: Conversion,
  writer: ModuleWriter,
  auth: Auth,
): Code | undefined {
  const { project, layout } = conversion
  const { usernameAndPassword, email } = auth.methods
  if (!usernameAndPassword && !email) return undefined
  const sources = [
    auth.signup?.additionalFields,
    usernameAndPassword?.userSignupFields,
    email?.userSignupFields,
  ].filter((imported) => imported !== undefined)
  const own = fieldsOf(userModelOf(project)).map(({ name }) => name)
  const managed = own.filter((name) => name !== 'id' && authFields.test(name))
  // Auth would refuse to start.
  const declared = sources.map((imported) =>
    keysIn(project, imported.file).some((key) => managed.includes(key))
      ? `${writer.use({ compat: 'signup.server' }, 'withoutManagedFields')}(${writer.user(imported)})`
      : writer.user(imported),
  )

  const supplied = new Set(sources.flatMap(({ file }) => keysIn(project, file)))
  // Without email login these stay the app's own, and nothing fills them in a signup's place.
  const unfilled = email ? [] : managed.filter((name) => name !== 'password' && supplied.has(name))
  for (const name of unfilled) {
    conversion.note(
      auth.at('userEntity'),
      `A signup's fields cannot fill \`${name}\`, a name that auth reserves. Give it a @default, or set it in \`onAfterSignup\`.`,
    )
  }
  // A relation that a signup connects or creates fills its foreign keys.
  for (const { name, attributes } of fieldsOf(userModelOf(project))) {
    const keys = supplied.has(name) ? /\bfields:\s*\[(.*?)\]/.exec(attributes)?.[1] : undefined
    for (const key of keys?.split(',') ?? []) supplied.add(key.trim())
  }
  if (usernameAndPassword) supplied.add('username')
  if (email) supplied.add('email')
  // Before 0.11.5, a signup stored its whole body.
  const tookAll =
    sources.length === 0 &&
    project.version < 12 &&
    !/0\.11\.[5-9]/.test(project.spec.app.wasp?.version ?? '')
  const sent = tookAll ? keysSentToSignup(project) : []
  const relations = modelsOf(project.schema.blocks).map(({ name }) => name)
  const missing = fieldsOf(userModelOf(project))
    .filter(
      ({ name, type }) =>
        !relations.includes(type) && !supplied.has(name) && !authFields.test(name),
    )
    .filter(({ name, isOptional, isList, attributes }) => {
      return (
        sent.includes(name) || !(isOptional || isList || /@(default|updatedAt)\b/.test(attributes))
      )
    })
    .map(({ name }) => name)
  if (missing.length === 0 && declared.length < 2) return declared[0]

  if (missing.length > 0) {
    const names = missing.map((name) => `\`${name}\``).join(', ')
    const where = layout.inPlace ? '`signup.additionalFields`' : layout.auth
    const message = tookAll
      ? `Wasp stored any field of a signup's body. Only ${names} will be now, as sent: validate them in ${where}.`
      : `Nothing gives a signup its required ${names}, so signups are refused, as they were. To open them, fill that in ${where}.`
    conversion.note(auth.at('userEntity'), message)
  }
  const refuse = `() => Promise.reject(new Error(${quote('Signing up is not open')}))`
  const items = [
    ...missing.map((name) => `${name}: ${tookAll ? `(data) => data.${name}` : refuse}`),
    ...declared.map((fields) => `...${fields}`),
  ]
  return { open: '{', items, close: '}' }
}

function keysIn({ files }: WaspProject, file: string): string[] {
  const nodes = [...(files.script(file)?.parents.keys() ?? [])]
  return nodes.flatMap((node) => (node.type === 'Property' && nameOf(node.key)) || [])
}

function keysSentToSignup(project: WaspProject): string[] {
  const { files } = project
  return files.list.filter(project.inBrowser).flatMap((file) => {
    const script = files.script(file)
    return (script?.uses.get('signup') ?? []).flatMap((use) => {
      const call = script!.parents.get(use)!
      const [fields] = call.type === 'CallExpression' ? call.arguments : []
      if (fields?.type !== 'ObjectExpression') return []
      return fields.properties.flatMap((it) => (it.type === 'Property' && nameOf(it.key)) || [])
    })
  })
}
