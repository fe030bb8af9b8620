import { createHash, generateKeyPairSync, randomBytes, sign } from 'node:crypto'
import { isoCBOR } from '@simplewebauthn/server/helpers'
import { URI } from 'otpauth'

/** What an authenticator app shows for `uri`, `drift` steps from now. */
export function codeFor(uri: string, drift = 0) {
  return URI.parse(uri).generate({ timestamp: Date.now() + drift * 30_000 } as object)
}

const sha256 = (data: string | Buffer) => createHash('sha256').update(data).digest()
const text = (bytes: Uint8Array) => Buffer.from(bytes).toString('base64url')

/** A device with one passkey, for tests without a browser. `get` can make it misbehave. */
export function createAuthenticator(appUrl: string) {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
  const rawId = randomBytes(16)
  const id = text(rawId)
  const credential = (response: object) => ({ id, rawId: id, type: 'public-key', response })

  function dataOf(flags: number, counter = 0) {
    const data = Buffer.concat([sha256(new URL(appUrl).hostname), Buffer.of(flags, 0, 0, 0, 0)])
    data.writeUInt32BE(counter, 33)
    return data
  }

  return {
    id,
    create({ challenge }: any, format = 'none') {
      const { x, y } = publicKey.export({ format: 'jwk' })
      const bytes = (part?: string) => Uint8Array.from(Buffer.from(part!, 'base64url'))
      const key = isoCBOR.encode(
        new Map<number, any>([
          [1, 2],
          [3, -7],
          [-1, 1],
          [-2, bytes(x)],
          [-3, bytes(y)],
        ]),
      )
      const authData = Uint8Array.from(
        Buffer.concat([dataOf(0x45), Buffer.alloc(16), Buffer.of(0, 16), rawId, key]),
      )
      const attestation = new Map<string, any>([
        ['fmt', format],
        ['attStmt', new Map()],
        ['authData', authData],
      ])
      const clientData = JSON.stringify({ type: 'webauthn.create', challenge, origin: appUrl })
      return credential({
        clientDataJSON: text(Buffer.from(clientData)),
        attestationObject: text(isoCBOR.encode(attestation)),
      })
    },
    get({ challenge }: any, { isVerified = true, isForged = false, counter = 0, ...changes }: any) {
      const clientData = JSON.stringify({
        type: 'webauthn.get',
        challenge,
        origin: appUrl,
        ...changes,
      })
      const data = dataOf(isVerified ? 0x05 : 0x01, counter)
      const signature = sign(
        'sha256',
        Buffer.concat([data, sha256(isForged ? '' : clientData)]),
        privateKey,
      )
      return credential({
        clientDataJSON: text(Buffer.from(clientData)),
        authenticatorData: text(data),
        signature: text(signature),
      })
    },
  }
}
