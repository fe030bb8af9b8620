// The server speaks WebAuthn's JSON, with bytes in base64url. Browsers' own converters are too new
// to count on, and password managers hand back credentials that lack them.

type CreationJson = PublicKeyCredentialCreationOptionsJSON
type RequestJson = PublicKeyCredentialRequestOptionsJSON

/** A browser runs one request at a time, and the one for autofill never ends by itself. */
let pending: AbortController | undefined

export async function createCredential(json: CreationJson): Promise<object> {
  const publicKey = {
    ...json,
    challenge: decode(json.challenge),
    user: { ...json.user, id: decode(json.user.id) },
    excludeCredentials: json.excludeCredentials?.map((each) => ({ ...each, id: decode(each.id) })),
  } as PublicKeyCredentialCreationOptions
  const credential = await navigator.credentials.create({ publicKey, signal: takeOver() })
  return toJson(credential, ['clientDataJSON', 'attestationObject'])
}

export async function getCredential(
  json: RequestJson,
  { autofill, signal }: { autofill?: boolean | undefined; signal?: AbortSignal | undefined },
): Promise<object> {
  signal?.throwIfAborted()
  const publicKey = {
    ...json,
    challenge: decode(json.challenge),
  } as PublicKeyCredentialRequestOptions
  const mediation = autofill ? 'conditional' : 'optional'
  const credential = await navigator.credentials.get({
    publicKey,
    mediation,
    signal: takeOver(signal),
  })
  return toJson(credential, ['clientDataJSON', 'authenticatorData', 'signature'])
}

function takeOver(signal?: AbortSignal): AbortSignal {
  pending?.abort()
  const controller = (pending = new AbortController())
  signal?.addEventListener('abort', () => controller.abort())
  return controller.signal
}

function toJson(credential: Credential | null, parts: readonly string[]): object {
  if (!credential) throw new DOMException('No passkey was chosen.', 'NotAllowedError')
  const { id, type, response } = credential as PublicKeyCredential
  const encoded = parts.map((part) => [part, encode(Reflect.get(response, part))])
  return { id, rawId: id, type, response: Object.fromEntries(encoded) }
}

function decode(text: string): BufferSource {
  const binary = atob(text.replaceAll('-', '+').replaceAll('_', '/'))
  return Uint8Array.from(binary, (character) => character.charCodeAt(0))
}

function encode(bytes: ArrayBuffer): string {
  const base64 = btoa(String.fromCharCode(...new Uint8Array(bytes)))
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')
}
