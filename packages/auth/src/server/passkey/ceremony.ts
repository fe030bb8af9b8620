import { AppError } from '@app/kit'
import type { PasskeyMethod } from '../config/types.js'
import type { AuthContext } from '../context/context.js'
import { digest } from '../secrets/random.js'

type WebAuthn = typeof import('@simplewebauthn/server')

export const passkeyPeer = '@simplewebauthn/server'

/** Long, as a login page that offers autofill may stand open for a while. */
const lifetime = 30 * 60 * 1000

/** The library, and what it needs to know of this app. */
export interface RelyingParty {
  webAuthn: WebAuthn
  cbor: typeof import('@simplewebauthn/server/helpers').isoCBOR
  id: string
  origins: string[]
}

export async function loadRelyingParty(
  auth: AuthContext,
  method: PasskeyMethod,
): Promise<RelyingParty> {
  const { hostname, origin } = new URL(auth.appUrl)
  const id = method.domain ?? hostname
  const covers = (host: string): boolean => host === id || host.endsWith(`.${id}`)
  if (!covers(hostname)) {
    throw new AppError(
      `\`auth.methods.passkey.domain\` is "${id}", but the app is at ${hostname}. Give that host or a parent of it, such as example.com for app.example.com.`,
    )
  }
  if (/^[\d.]+$|^\[/.test(hostname)) {
    auth.log.warn(
      'Browsers allow no passkeys on an IP address. Give APP_URL a name, such as localhost.',
    )
  }
  const others = auth.allowedOrigins
    .map((url) => new URL(url))
    .filter((url) => covers(url.hostname))

  try {
    const webAuthn = await import('@simplewebauthn/server')
    const { isoCBOR: cbor } = await import('@simplewebauthn/server/helpers')
    return { webAuthn, cbor, id, origins: [origin, ...others.map((url) => url.origin)] }
  } catch (cause) {
    // Later versions need Node 22.
    const message = `Passkey login needs the package ${passkeyPeer}, which could not be loaded. Run: npm install ${passkeyPeer}@~14.0.3`
    throw new AppError(message, { cause })
  }
}

/** Notes a challenge that a browser is about to sign. One for a new passkey belongs to a session. */
export async function saveCeremony(
  { tables }: AuthContext,
  challenge: string,
  sessionId = '',
): Promise<void> {
  const expiresAt = new Date(Date.now() + lifetime)
  await tables.tokens.create({
    data: { id: digest(challenge), purpose: 'passkey', stamp: sessionId, expiresAt },
  })
}

/** Uses a challenge up. False if it is not one of ours. */
export async function takeCeremony(
  { tables }: AuthContext,
  challenge: string,
  sessionId = '',
): Promise<boolean> {
  const where = {
    id: digest(challenge),
    purpose: 'passkey',
    stamp: sessionId,
    expiresAt: { gt: new Date() },
  }
  return (await tables.tokens.deleteMany({ where })).count > 0
}

/**
 * Runs a check of the library, which throws for any answer that is malformed or wrong. It gives
 * the result with the challenge that was signed, or undefined.
 */
export async function checkAnswer<Result extends { verified: boolean }>(
  auth: AuthContext,
  party: RelyingParty,
  verify: (expected: {
    expectedChallenge(challenge: string): boolean
    expectedOrigin: string[]
    expectedRPID: string
  }) => Promise<Result>,
): Promise<{ result: Result; challenge: string } | undefined> {
  let challenge = ''
  // It is looked up afterwards, so that a failure of the database is not taken for a wrong answer.
  function expectedChallenge(signed: string): boolean {
    challenge = String(signed)
    return true
  }
  try {
    const result = await verify({
      expectedChallenge,
      expectedOrigin: party.origins,
      expectedRPID: party.id,
    })
    return result.verified ? { result, challenge } : undefined
  } catch (error) {
    auth.log.warn('A passkey was refused', { reason: String(error).slice(0, 500) })
    return undefined
  }
}
