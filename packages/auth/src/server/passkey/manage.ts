import { HttpError } from '@app/operations/server'
import type { RegistrationResponseJSON } from '@simplewebauthn/server'
import type { PasskeyInfo } from '../../client-config.js'
import type { AuthContext } from '../context/context.js'
import { isUniqueViolation } from '../database/errors.js'
import type { UserRow } from '../database/tables.js'
import { AuthError } from '../errors.js'
import { idField, nameField, type Routes } from '../http/call.js'
import { digest } from '../secrets/random.js'
import { keyOf } from '../secrets/seal.js'
import { requireLogin } from '../session/authenticate.js'
import { keepAWayIn, requireRecentLogin, whileLoggedIn } from '../session/confirm.js'
import { checkAnswer, saveCeremony, takeCeremony, type RelyingParty } from './ceremony.js'

const maxPasskeys = 50
/** The specification's limit of 1,023 bytes, in base64url. */
const maxIdLength = 1364

export function passkeyManagement(auth: AuthContext, party: RelyingParty): Routes {
  const { passkeys } = auth.tables
  const ownedBy = ({ id }: UserRow) =>
    passkeys.findMany({ where: { userId: id }, orderBy: { createdAt: 'desc' } })
  const notFound = () => new HttpError(404, 'You have no such passkey')

  return {
    async 'GET /auth/passkeys'(call): Promise<PasskeyInfo[]> {
      const rows = await ownedBy((await requireLogin(auth, call)).user)
      return rows.map(({ id, name, createdAt, lastUsedAt }) => ({
        id,
        name,
        createdAt,
        lastUsedAt,
      }))
    },

    async 'POST /auth/passkeys/register-options'(call) {
      const { user, session } = await requireRecentLogin(auth, call)
      // Before the device makes a passkey that would then be refused.
      if (call.body.name !== undefined) nameField(call.body)
      const existing = await ownedBy(user)
      refuseTooMany(existing.length)
      const userName = user.email ?? user.username ?? String(user.id)
      const options = await party.webAuthn.generateRegistrationOptions({
        rpID: party.id,
        rpName: auth.title,
        userName,
        userDisplayName: userName,
        // With the whole address, or user 1 of two apps on localhost would replace each other's passkey.
        userID: Uint8Array.from(keyOf(digest(`${auth.appUrl} ${user.id}`))),
        excludeCredentials: existing.map(({ id }) => ({ id })),
        authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
      })
      await saveCeremony(auth, options.challenge, session.id)
      return options
    },

    async 'POST /auth/passkeys/register'(call) {
      const login = await requireLogin(auth, call)
      const name = call.body.name === undefined ? 'Passkey' : nameField(call.body)
      const response = call.body.response as RegistrationResponseJSON
      const answer = await checkAnswer(auth, party, (expected) =>
        party.webAuthn.verifyRegistrationResponse({
          ...expected,
          response: withoutAttestation(party, response),
        }),
      )
      const credential = answer?.result.registrationInfo?.credential
      const isOurs = answer && (await takeCeremony(auth, answer.challenge, login.session.id))
      if (!credential || !isOurs || credential.id.length > maxIdLength) {
        throw new HttpError(400, 'This passkey could not be added. Please try again.')
      }

      const { id, counter } = credential
      const userId = login.user.id
      const publicKey = Buffer.from(credential.publicKey).toString('base64url')
      await whileLoggedIn(auth, login, async (tables) => {
        refuseTooMany(await tables.passkeys.count({ where: { userId } }))
        await tables.passkeys.create({ data: { id, userId, name, publicKey, counter } })
      }).catch((error: unknown) => {
        throw isUniqueViolation(error)
          ? new AuthError('This passkey has already been added')
          : error
      })
      return { id }
    },

    async 'POST /auth/passkeys/rename'(call) {
      const { user } = await requireLogin(auth, call)
      const where = { id: idField(call.body), userId: user.id }
      const { count } = await passkeys.updateMany({ where, data: { name: nameField(call.body) } })
      if (count === 0) throw notFound()
    },

    async 'POST /auth/passkeys/remove'(call) {
      await whileLoggedIn(auth, await requireRecentLogin(auth, call), async (tables, user) => {
        const where = { id: idField(call.body), userId: user.id }
        if ((await tables.passkeys.deleteMany({ where })).count === 0) throw notFound()
        await keepAWayIn(auth, tables, user)
      })
    },
  }
}

/**
 * We ask for no proof of the device's make. One that is sent anyway is dropped unread: to check its
 * certificates, the library would fetch revocation lists from addresses that the client chose.
 */
function withoutAttestation(
  { cbor }: RelyingParty,
  given: RegistrationResponseJSON,
): RegistrationResponseJSON {
  const bytes = Uint8Array.from(Buffer.from(String(given.response.attestationObject), 'base64url'))
  const attestation = cbor.decodeFirst<Map<string, string | Map<string, string>>>(bytes)
  attestation.set('fmt', 'none').set('attStmt', new Map())
  const attestationObject = Buffer.from(cbor.encode(attestation)).toString('base64url')
  return { ...given, response: { ...given.response, attestationObject } }
}

function refuseTooMany(count: number): void {
  if (count < maxPasskeys) return
  throw new AuthError(`You have ${maxPasskeys} passkeys, which is the most. Remove one first.`)
}
