import type { ProviderId } from '../config/hooks.js'
import type { MagicLinkMethod } from '../config/types.js'
import type { AuthContext } from '../context/context.js'
import { runAfterHook, runHook } from '../context/hooks.js'
import { isUniqueViolation } from '../database/errors.js'
import { publicUser } from '../database/public-user.js'
import type { UserRow } from '../database/tables.js'
import { trusted } from '../database/write-options.js'
import { badLink } from '../errors.js'
import { logIn, type LoginMethod } from '../gate/log-in.js'
import { textField, type Call } from '../http/call.js'
import { limitMails } from '../limits/daily.js'
import { orderQuietly } from '../mail/order.js'
import { findLink, markVerified, type Link } from '../mail/tokens.js'
import { freeTurn } from '../mail/turns.js'
import { readSignupFields } from '../rules/signup-fields.js'
import { readAddress } from '../rules/validate.js'
import { unusablePassword } from '../secrets/stored-password.js'
import { completeFields, createUser, explainRefusal } from '../user/create-user.js'
import { findUser } from '../user/find-user.js'
import { announceVerified, endSessionsAndLinks, reclaim } from '../user/reclaim.js'

export function magicLinkLogin(auth: AuthContext, method: MagicLinkMethod): LoginMethod {
  return {
    isOpenTo: (user) => Boolean(user.email),
    routes: {
      async 'POST /auth/magic-link/request'({ req, body }) {
        await readAddress(auth.config, body, 'email')
        await limitMails(auth, req)
        // As it was typed, which may be how an older account has it.
        await orderQuietly(auth, { kind: 'magic-link', to: textField(body, 'email') })
      },

      // A POST that the page makes on a click, so that no mail scanner uses the link up.
      async 'POST /auth/magic-link/verify'(call) {
        const link = await findLink(auth, call.body.token, ['magic-link'])
        const email = link.address!
        const providerId = { providerName: 'magic-link', providerUserId: email }
        const known = link.user ?? (await findUser(auth, 'email', email))
        if (!known && method.allowSignup === false) throw badLink()

        const user = await (known
          ? prove(auth, call, link, known)
          : signUp(auth, call, link, providerId))
        await freeTurn(auth.tables, { kind: 'magic-link', to: email })
        return (await logIn(auth, call, user, { providerId })).result
      },
    },
  }
}

async function prove(
  auth: AuthContext,
  { req }: Call,
  link: Link,
  before: UserRow,
): Promise<UserRow> {
  const { user, isFirst } = await auth.transaction(async (tables) => {
    const wasUnverified = await markVerified(tables, before)
    await link.spend(tables)
    const where = { id: before.id }
    if (wasUnverified) {
      await reclaim(auth, tables, before)
      await endSessionsAndLinks(tables, before)
      // Whoever chose this password had not shown that the address was theirs.
      const password = auth.userFields.get('password')?.isRequired ? unusablePassword() : null
      if (before.password != null)
        await tables.users.update({ where, data: { password }, ...trusted })
    }
    return { user: (await tables.users.findUnique({ where }))!, isFirst: wasUnverified }
  })
  if (isFirst) await announceVerified(auth, req, user)
  return user
}

/** A refused field or hook leaves the link as it is, for another try. */
async function signUp(
  auth: AuthContext,
  call: Call,
  link: Link,
  providerId: ProviderId,
): Promise<UserRow> {
  const { req } = call
  const { token: _token, ...given } = call.body
  const email = link.address!
  const fields = await completeFields(
    auth,
    await readSignupFields(auth.config, 'email', { ...given, email }),
  )
  await runHook(auth, 'onBeforeSignup', { providerId, req })

  let user: UserRow
  try {
    user = await auth.transaction(async (tables) => {
      await link.spend(tables)
      return createUser(auth, tables, { ...fields, isEmailVerified: true })
    })
  } catch (error) {
    // Another signup with this address may have got there first.
    const rival = isUniqueViolation(error) && (await findUser(auth, 'email', email))
    if (rival) return prove(auth, call, link, rival)
    throw await explainRefusal(auth, error, fields)
  }
  await runAfterHook(auth, 'onAfterSignup', { providerId, req, user: publicUser(user) })
  await announceVerified(auth, req, user)
  return user
}
