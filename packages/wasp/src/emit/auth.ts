import { addedUserFields, hasTokens, socialModelOf, userModelOf } from '../database/auth-schema.js'
import { fieldOf } from '../schema/psl.js'
import { socialMethodsOf, type Auth } from '../spec/spec.js'
import type { Imported } from '../spec/shape.js'
import { call, literal, object, quote, type Code } from './code.js'
import type { Conversion } from './conversion.js'
import { writeModule, type ModuleWriter } from './module-writer.js'
import { routePath } from './route-paths.js'
import { signupFieldsOf } from './signup-fields.js'
import { socialOptions } from './social.js'

const hooks = [
  'onBeforeSignup',
  'onAfterSignup',
  'onAfterEmailVerified',
  'onBeforeOAuthRedirect',
  'onBeforeLogin',
  'onAfterLogin',
] as const

export function emitAuth(conversion: Conversion): string | undefined {
  const { project, layout } = conversion
  const { auth } = project.spec.app
  if (!auth) return undefined
  const writer = writeModule(conversion, layout.auth, ['auth'])
  const define = writer.use('@app/auth/server', 'defineAuth')
  const user = (imported: Imported | undefined) => imported && writer.user(imported)

  const { usernameAndPassword, email } = auth.methods
  const additionalFields = signupFieldsOf(conversion, writer, auth)

  const social = socialMethodsOf(auth).map((name) => [
    name,
    socialOptions(conversion, writer, auth, name),
  ])
  const socialModel = socialModelOf(project)
  const readsLogins = conversion.imported.has(`${layout.compat}/user.ts`)
  noteUserModel(conversion, auth)
  const options = object({
    userEntity: quote(auth.userEntity),
    externalAuthEntity: socialModel && quote(socialModel),
    withSocialLogins: readsLogins && socialModel && 'true',
    methods: object({
      usernameAndPassword: usernameAndPassword && '{}',
      email: email && emailOptions(conversion, writer, email),
      ...(Object.fromEntries(social) as Record<string, Code>),
    }),
    signup: additionalFields && object({ additionalFields }),
    onAuthFailedRedirectTo: quote(routePath(auth.onAuthFailedRedirectTo)),
    onAuthSucceededRedirectTo:
      auth.onAuthSucceededRedirectTo && quote(routePath(auth.onAuthSucceededRedirectTo)),
    ...Object.fromEntries(hooks.map((hook) => [hook, user(auth[hook])])),
  })
  writer.export('auth', call(define, options))
  return writer.text()
}

function noteUserModel(conversion: Conversion, auth: Auth): void {
  const { project } = conversion
  const note = (message: string) => conversion.note(auth.at('userEntity'), message)
  const user = userModelOf(project)
  const id = fieldOf(user, 'id')
  if (!id || !/@id\b/.test(id.attributes) || !/^(Int|String)$/.test(id.type)) {
    note(
      `Auth needs ${user.name}'s @id to be an Int or a String named \`id\`. Rename the field, and keep its column with @map.`,
    )
  }
  for (const { name } of project.schema.blocks) {
    const isNeeded =
      name === 'AuthToken' ? hasTokens(project) : /^Auth(Session|RateLimit)$/.test(name)
    if (!isNeeded) continue
    note(
      `Auth needs the name ${name} for a model of its own. Rename yours, and its table, in the Wasp project first.`,
    )
  }
  if (project.version < 12 || conversion.layout.inPlace) return
  const { usernameAndPassword, email } = auth.methods
  const managed = [
    ...((usernameAndPassword ?? email) ? ['password'] : []),
    ...(email ? ['isEmailVerified', 'emailVerificationSentAt', 'passwordResetSentAt'] : []),
  ]
  for (const name of managed.filter((it) => fieldOf(user, it))) {
    note(
      `\`${user.name}.${name}\` is auth's now: a signup's fields do not fill it, and code that writes it changes a login. Values that the migration replaces are kept in the table _wasp_set_aside.`,
    )
  }
  for (const [name, isOn] of [
    ['username', usernameAndPassword],
    ['email', email],
  ] as const) {
    if (!isOn) continue
    note(
      fieldOf(user, name)
        ? `People now log in by \`${user.name}.${name}\`, so code that writes it changes a login. Values that the migration replaces are kept in the table _wasp_set_aside.`
        : `\`${name}\` is now a field of ${user.name}, so an operation that returns whole users returns it too.`,
    )
  }
}

/** The type of a user for code that was written before it had its login fields. */
export function emitUserType(conversion: Conversion): string {
  const { project, layout } = conversion
  const { name } = userModelOf(project)
  const writer = writeModule(conversion, layout.userType, [name, 'LoginField'])
  const row = writer.use({ file: layout.entities }, name, 'type')
  writer.add(`type LoginField = ${addedUserFields(project).map(quote).join(' | ')}`)
  writer.add(`/** The login fields are new, so code that makes or passes on a user need not have them. */
export type ${name} = Omit<${row}, LoginField> & Partial<Pick<${row}, LoginField>>`)
  return writer.text()
}

function emailOptions(
  { layout }: Conversion,
  writer: ModuleWriter,
  email: NonNullable<Auth['methods']['email']>,
): Code {
  const step = ({ clientRoute, getEmailContentFn }: typeof email.passwordReset) =>
    object({
      clientRoute: `${writer.use({ file: layout.routes }, 'routes')}.${clientRoute}`,
      getEmailContentFn: getEmailContentFn && writer.user(getEmailContentFn),
    })
  return object({
    fromField: addressOf(email.fromField),
    emailVerification: step(email.emailVerification),
    passwordReset: step(email.passwordReset),
    allowUnverifiedLogin: email.allowUnverifiedLogin === true && 'true',
  })
}

export function addressOf({ name, email }: { name?: string; email: string }): Code {
  return literal({ ...(name && { name }), email })
}
