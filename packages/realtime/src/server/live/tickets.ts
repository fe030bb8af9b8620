import {
  createPublicKey,
  generateKeyPairSync,
  hash,
  sign,
  verify,
  type KeyObject,
} from 'node:crypto'
import { summarizeReads, type RowRead } from '@app/kit/server'
import { openScopes, sealScopes } from './sealed-scopes.js'

// A ticket proves that a session has run a query that read certain rows. Each instance signs with
// a private key that never leaves its memory, and the others check with its public key.
//
// Two versions of an app read each other's tickets during a deployment, so this format is fixed:
// <key id>.<expiry in minutes since 1970>.<"s" if bound to a session>.<models>.<Ed25519 signature>
//
// After the models may come "0" and the sealed scopes, with "*" for "-". Release 1 takes that for
// one more model, and so watches whole models. The scopes are sealed with the public key, which
// only the instances know: no client is given it, and an Ed25519 signature does not reveal it.

const LIFETIME_MINUTES = 10
const FORMAT = /^(([\w-]{22})\.(\d{1,10})\.(s?)\.([\w%*,]{0,8000}))\.([\w-]{86})$/
const SCOPES_MARK = '0'
const MAX_REMEMBERED = 10_000

export interface PublicKey {
  id: string
  /** SPKI, in DER. */
  der: Buffer
}

/** Where the other instances' keys are. */
export interface KeyDirectory {
  /** Tells apart apps that share one database. */
  readonly scope: string
  findKey(id: string): Promise<Buffer | undefined>
}

interface Issuer {
  key: KeyObject
  der: Buffer
}

export interface Tickets {
  readonly publicKey: PublicKey
  issue(session: string | undefined, reads: readonly RowRead[]): string
  /** The reads that a ticket vouches for, or undefined if it is not good for this session. */
  read(ticket: unknown, session: string | undefined): Promise<RowRead[] | undefined>
}

export function createTickets(directory?: KeyDirectory): Tickets {
  const pair = generateKeyPairSync('ed25519')
  const der = pair.publicKey.export({ type: 'spki', format: 'der' })
  const id = hash('sha256', der, 'base64url').slice(0, 22)
  const issuers = new Map<string, Promise<Issuer | undefined>>([
    [id, Promise.resolve({ key: pair.publicKey, der })],
  ])
  // A client's refetches within a minute all get the same ticket, so each is worked out once.
  const signatures = new Map<string, string>()
  const verified = new Set<string>()

  const signedText = (claim: string, session = ''): string =>
    `${directory?.scope ?? ''}\n${claim}\n${session}`

  function signatureOf(text: string): string {
    const key = hash('sha256', text)
    let signature = signatures.get(key)
    if (signature) return signature
    signature = sign(null, Buffer.from(text), pair.privateKey).toString('base64url')
    if (signatures.size >= MAX_REMEMBERED) signatures.clear()
    signatures.set(key, signature)
    trust(proofOf(text, signature))
    return signature
  }

  function trust(proof: string): void {
    if (verified.size >= MAX_REMEMBERED) verified.clear()
    verified.add(proof)
  }

  function isSigned(text: string, signature: string, { key }: Issuer): boolean {
    const proof = proofOf(text, signature)
    if (verified.has(proof)) return true
    const isGood = verify(null, Buffer.from(text), key, Buffer.from(signature, 'base64url'))
    if (isGood) trust(proof)
    return isGood
  }

  async function loadIssuer(keyId: string): Promise<Issuer | undefined> {
    const key = await directory?.findKey(keyId).catch(() => undefined)
    if (key) return { key: createPublicKey({ key, type: 'spki', format: 'der' }), der: key }
    issuers.delete(keyId)
    return undefined
  }

  return {
    publicKey: { id, der },
    issue(session, reads) {
      const expiry = Math.ceil(Date.now() / 60_000) + LIFETIME_MINUTES
      const items = [...new Set(reads.map(({ model }) => model))].sort().map(encodeURIComponent)
      const sealed = sealScopes(reads, der, session ?? '')
      if (sealed) items.push(SCOPES_MARK + sealed.replaceAll('-', '*'))
      const claim = `${id}.${expiry}.${session === undefined ? '' : 's'}.${items.join()}`
      return `${claim}.${signatureOf(signedText(claim, session))}`
    },
    async read(ticket, session) {
      const match = typeof ticket === 'string' && FORMAT.exec(ticket)
      if (!match) return undefined
      const [, claim = '', keyId = '', expiry, isBound, list = '', signature = ''] = match
      if (Number(expiry) * 60_000 < Date.now()) return undefined
      if (isBound && session === undefined) return undefined
      const text = signedText(claim, isBound ? session : undefined)
      if (!issuers.has(keyId)) issuers.set(keyId, loadIssuer(keyId))
      const issuer = await issuers.get(keyId)
      if (!issuer || !isSigned(text, signature, issuer)) return undefined

      const items = list.split(',').filter(Boolean)
      const sealed = items.at(-1)?.startsWith(SCOPES_MARK) ? items.pop()! : undefined
      const rows = sealed ? openScopes(sealed.slice(1).replaceAll('*', '-'), issuer.der) : []
      return summarizeReads(new Set(items.map(decodeURIComponent)), rows)
    },
  }
}

function proofOf(text: string, signature: string): string {
  return hash('sha256', `${text}\n${signature}`)
}
