import type { IncomingMessage } from 'node:http'
import { createContext } from '@app/operations/adapter'
import type { OAuthData, ProviderId } from '../config/hooks.js'
import { usesEmail } from '../config/methods.js'
import type { GetUserFieldsFn, SocialProfile } from '../config/social.js'
import type { AuthContext } from '../context/context.js'
import { runAfterHook, runHook } from '../context/hooks.js'
import { isUniqueViolation } from '../database/errors.js'
import { publicUser } from '../database/public-user.js'
import type { UserRow } from '../database/tables.js'
import { SocialError } from '../errors.js'
import type { Fields } from '../fields.js'
import { normalizeEmail } from '../rules/address.js'
import { completeFields, createUser, explainRefusal, mustHave } from '../user/create-user.js'
import { findUser } from '../user/find-user.js'
import { noteUnprovedLink } from '../user/unproved-links.js'
import { exclusively, findLinkedUser } from './links.js'
import type { Provider } from './provider.js'

interface Newcomer {
  req: IncomingMessage
  profile: SocialProfile
  providerId: ProviderId
  oauth: OAuthData
}

/** Makes the user for someone whom a provider sends us for the first time. */
export async function signUpFromProvider(
  auth: AuthContext,
  provider: Provider,
  { profile, ...about }: Newcomer,
): Promise<UserRow> {
  await runHook(auth, 'onBeforeSignup', about)

  const { entities } = createContext({ db: auth.prisma, user: null })
  const context = { entities, prisma: auth.prisma } as Parameters<GetUserFieldsFn>[0]
  const { tokens } = about.oauth
  const chosen = await provider.method.getUserFieldsFn?.(context, { profile, tokens })
  const data: Fields = { ...chosen }
  if (mustHave(auth, 'email')) data.email ??= profile.emails[0]?.value
  await completeFields(auth, data)
  const hasAddress = usesEmail(auth.config) && typeof data.email === 'string'
  const isVouched = profile.emails.some(
    ({ value, verified }) => verified && normalizeEmail(value) === data.email,
  )
  if (hasAddress && isVouched) data.isEmailVerified ??= true

  const externalId = { provider: provider.id, providerId: profile.id }
  const { user, isNew } = await exclusively(auth, externalId, async (tables) => {
    const rival = await findLinkedUser(tables, externalId)
    if (rival) return { user: rival, isNew: false }
    const created = await createUser(auth, tables, data)
    // An address on which the provider says nothing may be someone else's.
    if (hasAddress) await noteUnprovedLink(tables, created)
    await tables.links.create({ data: { ...externalId, userId: created.id } })
    return { user: created, isNew: true }
  }).catch(async (error: unknown) => {
    const { email } = data
    if (isUniqueViolation(error) && typeof email === 'string') {
      if (await findUser(auth, 'email', email)) {
        throw new SocialError('account_exists', 'Another account has this email address')
      }
    }
    throw await explainRefusal(auth, error, data)
  })

  if (isNew) {
    await runAfterHook(auth, 'onAfterSignup', { ...about, user: publicUser(user) })
  }
  return user
}
