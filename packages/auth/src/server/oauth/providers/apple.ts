import { createPrivateKey, sign, type KeyObject } from 'node:crypto'
import { AppError } from '@app/kit'
import { isStorable, type Fields } from '../../fields.js'
import type { Connection, StrategyFactory } from '../provider.js'
import { loadOidc } from './oidc.js'

export function loadApple(connection: Connection): Promise<StrategyFactory> {
  const key = readPrivateKey(connection.privateKey)
  const own = connection.authorizationParams as object | undefined
  return loadOidc(
    // Apple gives the name and the address only to a callback that takes a form.
    { ...connection, authorizationParams: { response_mode: 'form_post', ...own } },
    { createSecret: () => signSecret(connection, key), claimsIn: nameIn },
  )
}

function readPrivateKey(text: unknown): KeyObject {
  try {
    // Many hosts keep a variable on one line.
    const key = createPrivateKey(String(text).replaceAll('\\n', '\n'))
    if (key.asymmetricKeyDetails?.namedCurve === 'prime256v1') return key
  } catch {
    // Explained below, without a word of the key.
  }
  throw new AppError(
    'APPLE_PRIVATE_KEY is not a P-256 private key. Give the whole text of the .p8 file from Apple, with its BEGIN and END lines.',
  )
}

/** Apple's client secret is a token that expires, so a fresh one is signed for each login. */
function signSecret({ clientID, teamID, keyID, issuer }: Connection, key: KeyObject): string {
  const now = Math.floor(Date.now() / 1000)
  const header = { alg: 'ES256', kid: keyID }
  // A minute back, in case this clock is ahead of Apple's.
  const claims = { iss: teamID, sub: clientID, aud: issuer, iat: now - 60, exp: now + 600 }
  const signed = [header, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.')
  const signature = sign('sha256', Buffer.from(signed), { key, dsaEncoding: 'ieee-p1363' })
  return `${signed}.${signature.toString('base64url')}`
}

/** The name comes at the first login only, and unsigned. The address beside it is never taken. */
function nameIn({ user }: Fields): Fields {
  try {
    const { firstName, lastName } = JSON.parse(String(user)).name as Fields
    const [given, family] = [firstName, lastName].map((part) =>
      typeof part === 'string' && isStorable(part) ? part : undefined,
    )
    return {
      given_name: given,
      family_name: family,
      name: [given, family].filter(Boolean).join(' ') || undefined,
    }
  } catch {
    return {}
  }
}
