import type { IncomingMessage } from 'node:http'
import { createContext } from '@app/operations/adapter'
import type { OAuthData, ProviderId } from '../config/hooks.js'
import type { GetUserFieldsFn, SocialProfile } from '../config/social.js'
import { runAfterHook } from '../context/after-hook.js'
import type { AuthContext } from '../context/context.js'
import { isUniqueViolation } from '../database/errors.js'
import { prepareWrites } from '../database/prepare-writes.js'
import { publicUser } from '../database/public-user.js'
import type { UserRow } from '../database/tables.js'
import { SocialError } from '../errors.js'
import type { Fields } from '../fields.js'
import { unusablePassword } from '../secrets/stored-password.js'
import { createUser, explainRefusal, refuseShadowingName } from '../user/create-user.js'
import { findUser } from '../user/find-user.js'
import { generateAvailableUsername } from '../user/generate-username.js'
import { exclusively, findLinkedUser } from './links.js'
import type { Provider } from './provider.js'

interface Arrival {
  req: IncomingMessage
  profile: SocialProfile
  providerId: ProviderId
  oauth: OAuthData
}

/** Makes the user for someone whom a provider sends us for the first time. */
export async function signUpFromProvider(
  auth: AuthContext,
  provider: Provider,
  { profile, ...about }: Arrival,
): Promise<UserRow> {
  const params = { ...about, prisma: auth.prisma }
  await auth.config.onBeforeSignup?.(params)

  const { entities } = createContext({ db: auth.prisma, user: null })
  const context = { entities, prisma: auth.prisma } as Parameters<GetUserFieldsFn>[0]
  const { tokens } = about.oauth
  const chosen = await provider.method.getUserFieldsFn?.(context, { profile, tokens })
  const data = await complete(auth, { ...chosen }, profile)

  const externalId = { provider: provider.id, providerId: profile.id }
  const { user, isNew } = await exclusively(auth, externalId, async (tables) => {
    const rival = await findLinkedUser(tables, externalId)
    if (rival) return { user: rival, isNew: false }
    const created = await createUser(auth, tables, data)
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
    await runAfterHook(auth, 'onAfterSignup', (hook) => hook({ ...params, user: publicUser(user) }))
  }
  return user
}

/** Validates the fields, and adds those that the user model cannot do without. */
async function complete(auth: AuthContext, data: Fields, profile: SocialProfile): Promise<Fields> {
  const field = (name: string) => auth.userFields.get(name)
  const mustHave = (name: string) => field(name)?.isRequired && !field(name)?.hasDefault

  if (field('username')) data.username ??= await generateAvailableUsername(auth.tables.users)
  if (mustHave('email')) data.email ??= profile.emails[0]?.value
  await prepareWrites([{ kind: 'create', data }], auth.config, {})
  await refuseShadowingName(auth, data)
  if (mustHave('password')) data.password ??= unusablePassword()
  return data
}
