import { createHash } from 'node:crypto'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { promisify } from 'node:util'
import { brotliCompress, constants, gzip } from 'node:zlib'
import type { Weighed } from './page-cache.js'

export interface Answer {
  status: number
  text: string
  type?: string
  location?: string | undefined
}

type Encoding = 'br' | 'gzip'

const html = 'text/html; charset=utf-8'
/** A smaller body fits in the first packets of a connection anyway. */
const compressAbove = { once: 1024, eachTime: 14_000 }

/** Quality 4 to 6 is as small as gzip's best, or smaller, in less time. */
function compress(body: string | Uint8Array, encoding: Encoding, quality: number): Promise<Buffer> {
  if (encoding === 'gzip') return promisify(gzip)(body, { level: quality })
  return promisify(brotliCompress)(body, { params: { [constants.BROTLI_PARAM_QUALITY]: quality } })
}

export function accepts(req: IncomingMessage, encoding: Encoding): boolean {
  const offers = req.headers['accept-encoding']?.toLowerCase().split(',') ?? []
  return offers.some((offer) => {
    const [name, weight] = offer.split(';')
    return name!.trim() === encoding && !/=\s*0(?:\.0*)?\s*$/.test(weight ?? '')
  })
}

function headersOf({ type = html, location }: Answer, cacheControl: string): string[] {
  const headers = ['content-type', type, 'cache-control', cacheControl]
  return location ? [...headers, 'location', location] : headers
}

/** Middleware may have set a `Vary` of its own, which `writeHead` would replace. */
function vary(res: ServerResponse, names: string): string {
  const present = res.getHeader('vary')
  return present ? `${String(present)}, ${names}` : names
}

/** Sends what was rendered for this visitor alone. `headers` is a list of names and values. */
export async function sendPrivate(
  req: IncomingMessage,
  res: ServerResponse,
  answer: Answer,
  headers: string[],
  mayCompress: boolean,
): Promise<void> {
  const own = headersOf(answer, 'private, no-store')
  let body = Buffer.from(answer.text)
  // Brotli's set-up alone costs more than gzip takes for a usual page.
  if (mayCompress && body.length > compressAbove.eachTime && accepts(req, 'gzip')) {
    body = (await compress(body, 'gzip', 3)) as typeof body
    own.push('content-encoding', 'gzip')
  }
  res.writeHead(answer.status, [...headers, ...own, 'content-length', `${body.length}`]).end(body)
}

/** An answer that is the same for many visitors, so it is hashed and compressed once. */
export interface SharedAnswer extends Weighed {
  send(req: IncomingMessage, res: ServerResponse, headers: string[]): void
}

/** `variesBy` names the request headers that may lead to another answer. */
export function share(answer: Answer, variesBy = 'accept-encoding'): SharedAnswer {
  const { status } = answer
  // Not a Buffer, which may be a slice that keeps a larger block alive.
  const plain = new TextEncoder().encode(answer.text)
  const tag = `"${createHash('sha1').update(plain).digest('base64url')}"`
  const own = [...headersOf(answer, 'no-cache'), 'etag', `W/${tag}`]
  const copies: { [Name in Encoding]?: Uint8Array | Promise<Uint8Array> } = {}

  async function makeCopy(encoding: Encoding): Promise<Uint8Array> {
    const copy = (copies[encoding] = new Uint8Array(await compress(plain, encoding, 6)))
    shared.onGrow?.(copy.length)
    return copy
  }

  const shared: SharedAnswer = {
    bytes: plain.length,
    send(req, res, headers) {
      const all = [...headers, ...own, 'vary', vary(res, variesBy)]
      if (status === 200 && req.headers['if-none-match']?.includes(tag)) {
        return void res.writeHead(304, all).end()
      }
      const write = (body: Uint8Array, encoding?: Encoding): void => {
        if (encoding) all.push('content-encoding', encoding)
        all.push('content-length', `${body.length}`)
        res.writeHead(status, all).end(body)
      }
      const encoding = plain.length > compressAbove.once && encodings.find((it) => accepts(req, it))
      if (!encoding) return write(plain)
      const copy = (copies[encoding] ??= makeCopy(encoding))
      if (copy instanceof Uint8Array) return write(copy, encoding)
      copy
        .then(
          (body) => write(body, encoding),
          () => write(plain),
        )
        .catch(() => res.destroy())
    },
  }
  return shared
}

const encodings = ['br', 'gzip'] as const
