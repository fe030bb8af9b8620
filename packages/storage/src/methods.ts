import { Readable } from 'node:stream'
import { checkKey, checkOptionsOf, checkPrefix, isMediaType } from './checks.js'
import { downloadHeaders } from './links/download-headers.js'
import { LINK_PATH, seal, typeInTransit, type Grant, type Keys } from './links/grant.js'
import type { FileBody, Storage, StorageProvider } from './types.js'

/** What the methods work on. It changes when the app starts. */
export interface Setup {
  provider: StorageProvider
  /** The server that answers links, for a provider that has none of its own. */
  server?: { appUrl: string; keys: Keys }
}

const UNKNOWN_TYPE = 'application/octet-stream'
const DEFAULT_LINK_SECONDS = 300

/** Checks what it is given, and hands it to the provider. */
export function createMethods(setup: Setup): Storage {
  function linkTo(grant: Grant): string {
    if (setup.server)
      return `${setup.server.appUrl}${LINK_PATH}?grant=${seal(grant, setup.server.keys)}`
    throw new Error(
      'No server answers the links of this storage. List it under `plugins` in defineApp(), or call its mount() in express.',
    )
  }

  async function store(
    key: string,
    body: FileBody,
    options: { type?: string | undefined },
  ): ReturnType<Storage['put']> {
    const claimed = body instanceof Blob ? body.type : undefined
    const { type = isMediaType(claimed) ? claimed : UNKNOWN_TYPE } = checkOptionsOf('put', options)
    checkKey(key)
    const chunks = chunksOf(body)
    let size = 0
    async function* counted(): AsyncGenerator<Uint8Array> {
      for await (const chunk of chunks) {
        const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk
        size += bytes.byteLength
        yield bytes
      }
    }
    await setup.provider.put(key, counted(), type)
    return { key, size, type }
  }

  return {
    async put(key, body, options = {}) {
      if (!(body instanceof Readable)) return store(key, body, options)
      // It may fail before the provider reads it, and an unheard error would end the process.
      body.on('error', () => {})
      return store(key, body, options).finally(() => body.destroy())
    },

    get: async (key, options = {}) =>
      setup.provider.get(checkKey(key), checkOptionsOf('get', options).range),
    info: async (key) => setup.provider.info(checkKey(key)),
    delete: async (key) => setup.provider.delete(checkKey(key)),
    list: (prefix = '') => setup.provider.list(checkPrefix(prefix)),

    async downloadUrl(key, options = {}) {
      checkKey(key)
      const {
        name = key.split('/').at(-1)!,
        inline = false,
        expiresInSeconds = DEFAULT_LINK_SECONDS,
      } = checkOptionsOf('downloadUrl', options)
      const { provider } = setup
      if (!provider.links) {
        return linkTo({
          method: 'GET',
          key,
          until: Date.now() + expiresInSeconds * 1000,
          name,
          inline,
        })
      }
      // The link fixes the type, so a file that is replaced later cannot change what is shown.
      const type = (inline && (await provider.info(key))?.type) || UNKNOWN_TYPE
      return provider.links.download(key, expiresInSeconds, downloadHeaders(type, name, inline))
    },

    async uploadUrl(key, options) {
      const {
        size,
        type,
        expiresInSeconds = DEFAULT_LINK_SECONDS,
      } = checkOptionsOf('uploadUrl', options)
      checkKey(key)
      const { links } = setup.provider
      if (links) return links.upload(key, expiresInSeconds, { size, type })
      const url = linkTo({
        method: 'PUT',
        key,
        until: Date.now() + expiresInSeconds * 1000,
        size,
        type,
      })
      return { url, method: 'PUT', headers: { 'content-type': typeInTransit(type) } }
    },
  }
}

function chunksOf(
  body: FileBody,
): Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string> {
  if (typeof body === 'string' || body instanceof Uint8Array) return [body]
  const stream: object = body instanceof Blob ? body.stream() : Object(body)
  if (Symbol.asyncIterator in stream) return stream as AsyncIterable<Uint8Array | string>
  throw new TypeError('put() takes a File, a Blob, a Uint8Array, a string or a stream.')
}
