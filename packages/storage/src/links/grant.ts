import { createHmac, timingSafeEqual } from 'node:crypto'

/** What a link that the app's own server answers allows. `until` is in milliseconds. */
export type Grant = { key: string; until: number } & (
  { method: 'GET'; name: string; inline: boolean } | { method: 'PUT'; size: number; type: string }
)

/** Sign with the first, and accept any. */
export type Keys = readonly [Uint8Array, ...Uint8Array[]]

export const LINK_PATH = '/_app/storage/'

const signatureOf = (text: string, key: Uint8Array) =>
  createHmac('sha256', key).update(text).digest('base64url')

export function seal(grant: Grant, [key]: Keys): string {
  const text = Buffer.from(JSON.stringify(grant)).toString('base64url')
  return `${text}.${signatureOf(text, key)}`
}

/** The grant, if this app signed it. It may have expired. */
export function unseal(token: string, keys: Keys): Grant | undefined {
  const [, text, signature] = /^([\w-]+)\.([\w-]{43})$/.exec(token) ?? []
  if (!text || !signature) return undefined
  const isOurs = keys.some((key) =>
    timingSafeEqual(Buffer.from(signatureOf(text, key)), Buffer.from(signature)),
  )
  return isOurs ? (JSON.parse(Buffer.from(text, 'base64url').toString()) as Grant) : undefined
}

/** The `content-type` of an upload. The app's body parsers would take JSON and forms for their own. */
export function typeInTransit(type: string): string {
  return /json|urlencoded/i.test(type) ? 'application/octet-stream' : type
}
