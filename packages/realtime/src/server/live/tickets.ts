import {
  createPublicKey,
  generateKeyPairSync,
  hash,
  sign,
  verify,
  type KeyObject,
} from 'node:crypto'

// A ticket proves that a session has run a query that read certain models. Each instance signs with
// a private key that never leaves its memory, and the others check with its public key.
//
// Two versions of an app read each other's tickets during a deployment, so this format is fixed:
// <key id>.<expiry in minutes since 1970>.<"s" if bound to a session>.<models>.<Ed25519 signature>

const LIFETIME_MINUTES = 10
const FORMAT = /^(([\w-]{22})\.(\d{1,10})\.(s?)\.([\w%*,]{0,8000}))\.([\w-]{86})$/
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

export interface Tickets {
  readonly publicKey: PublicKey
  issue(session: string | undefined, reads: ReadonlySet<string>): string
  /** The models that a ticket vouches for, or undefined if it is not good for this session. */
  read(ticket: unknown, session: string | undefined): Promise<string[] | undefined>
}

export function createTickets(directory?: KeyDirectory): Tickets {
  const pair = generateKeyPairSync('ed25519')
  const der = pair.publicKey.export({ type: 'spki', format: 'der' })
  const id = hash('sha256', der, 'base64url').slice(0, 22)
  const keys = new Map<string, Promise<KeyObject | undefined>>([
    [id, Promise.resolve(pair.publicKey)],
  ])
  // A client's refetches within a minute all get the same ticket, so each is worked out once.
  const signatures = new Map<string, string>()
  const verified = new Set<string>()

  const signedText = (claim: string, session = ''): string =>
    `${directory?.scope ?? ''}\n${claim}\n${session}`

  function remember(text: string, signature: string): string {
    if (signatures.size >= MAX_REMEMBERED) signatures.clear()
    signatures.set(text, signature)
    return signature
  }

  async function loadKey(keyId: string): Promise<KeyObject | undefined> {
    const key = await directory?.findKey(keyId).catch(() => undefined)
    if (key) return createPublicKey({ key, type: 'spki', format: 'der' })
    keys.delete(keyId)
    return undefined
  }

  return {
    publicKey: { id, der },
    issue(session, reads) {
      const expiry = Math.ceil(Date.now() / 60_000) + LIFETIME_MINUTES
      const models = [...reads].sort().map(encodeURIComponent).join()
      const claim = `${id}.${expiry}.${session === undefined ? '' : 's'}.${models}`
      const text = signedText(claim, session)
      const signature =
        signatures.get(text) ??
        remember(text, sign(null, Buffer.from(text), pair.privateKey).toString('base64url'))
      return `${claim}.${signature}`
    },
    async read(ticket, session) {
      const match = typeof ticket === 'string' && FORMAT.exec(ticket)
      if (!match) return undefined
      const [, claim = '', keyId = '', expiry, isBound, models = '', signature = ''] = match
      if (Number(expiry) * 60_000 < Date.now()) return undefined
      if (isBound && session === undefined) return undefined
      const text = signedText(claim, isBound ? session : undefined)
      if (!keys.has(keyId)) keys.set(keyId, loadKey(keyId))
      const key = await keys.get(keyId)
      const proof = `${text}\n${signature}`
      if (!verified.has(proof)) {
        if (!key || !verify(null, Buffer.from(text), key, Buffer.from(signature, 'base64url'))) {
          return undefined
        }
        if (verified.size >= MAX_REMEMBERED) verified.clear()
        verified.add(proof)
      }
      return models.split(',').filter(Boolean).map(decodeURIComponent)
    },
  }
}
