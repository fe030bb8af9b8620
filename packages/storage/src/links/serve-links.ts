import type { IncomingMessage, ServerResponse } from 'node:http'
import { pipeline } from 'node:stream/promises'
import type { Handler } from '@app/operations/adapter'
import type { FileInfo, StorageProvider } from '../types.js'
import { downloadHeaders } from './download-headers.js'
import { LINK_PATH, typeInTransit, unseal, type Grant, type Keys } from './grant.js'

/** Answers the links of a provider that browsers cannot reach. */
export function serveLinks(provider: StorageProvider, keys: Keys): Handler {
  return (req, res, next) => {
    if (!req.url!.startsWith(LINK_PATH)) return next()
    // The grant is in the search string, which the request log leaves out.
    const grant = unseal(new URLSearchParams(req.url!.split('?')[1]).get('grant') ?? '', keys)
    const method = req.method === 'HEAD' ? 'GET' : req.method
    if (!grant || grant.method !== method) return refuse(res, 403, 'This link is not valid.')
    if (grant.until < Date.now()) return refuse(res, 403, 'This link has expired.')
    const answer =
      grant.method === 'GET'
        ? download(provider, grant, req, res)
        : upload(provider, grant, req, res)
    answer.catch((error: NodeJS.ErrnoException) => {
      const hasLeft = error.code === 'ERR_STREAM_PREMATURE_CLOSE' || error.code === 'ECONNRESET'
      if (!hasLeft) next(error)
    })
  }
}

function refuse(res: ServerResponse, status: number, message: string): void {
  // Closing spares the server from reading an upload that it has refused.
  const headers = {
    'content-type': 'application/json',
    'cache-control': 'no-store',
    connection: 'close',
  }
  res.writeHead(status, headers).end(JSON.stringify({ message }))
}

async function upload(
  provider: StorageProvider,
  { key, size, type }: Grant & { method: 'PUT' },
  req: IncomingMessage,
  res: ServerResponse,
): Promise<void> {
  // Node holds a body to its `content-length`, and fails one that ends early.
  if (req.headers['content-length'] !== String(size)) {
    return refuse(res, 403, `This link is for a file of exactly ${size} bytes.`)
  }
  if (req.headers['content-type'] !== typeInTransit(type)) {
    return refuse(res, 403, `This link needs the header content-type: ${typeInTransit(type)}`)
  }
  if (req.readableDidRead) {
    throw new Error(`A middleware has read an upload. Keep it off the paths under ${LINK_PATH}.`)
  }
  await provider.put(key, req, type)
  res.writeHead(200, { 'cache-control': 'no-store' }).end()
}

async function download(
  provider: StorageProvider,
  grant: Grant & { method: 'GET' },
  req: IncomingMessage,
  res: ServerResponse,
): Promise<void> {
  const info = await provider.info(grant.key)
  if (!info) return refuse(res, 404, 'There is no such file.')
  const etag = etagOf(info)
  const range =
    (req.headers['if-range'] ?? etag) === etag
      ? parseRange(req.headers.range, info.size)
      : undefined
  if (range && range.start >= info.size) {
    res.setHeader('content-range', `bytes */${info.size}`)
    return refuse(res, 416, 'The range begins past the end of the file.')
  }

  const file = await provider.get(grant.key, range)
  if (!file || etagOf(file) !== etag) {
    // It was replaced or deleted just now, so the range was worked out for another file.
    await file?.body.cancel()
    return download(provider, grant, req, res)
  }
  const headers = downloadHeaders(file.type, grant.name, grant.inline)
  // Chromium's viewer does not open in a sandbox, and gives a PDF no access to its origin anyway.
  const isPdf = /^application\/pdf(;|$)/i.test(file.type)
  res.writeHead(range ? 206 : 200, {
    ...headers,
    'content-length': range ? range.end - range.start + 1 : file.size,
    ...(range && { 'content-range': `bytes ${range.start}-${range.end}/${file.size}` }),
    'content-security-policy': `default-src 'none'; media-src 'self'; style-src 'unsafe-inline'${isPdf ? '' : '; sandbox'}`,
    'x-content-type-options': 'nosniff',
    'accept-ranges': 'bytes',
    'cache-control': `private, no-transform, max-age=${Math.max(0, Math.floor((grant.until - Date.now()) / 1000))}`,
    etag,
  })
  if (req.method !== 'HEAD') return pipeline(file.body, res)
  await file.body.cancel()
  res.end()
}

const etagOf = ({ size, modifiedAt }: FileInfo) => `"${size}-${modifiedAt.getTime()}"`

/** One range. For several, or a malformed one, HTTP lets the server send the whole file. */
function parseRange(
  header: string | undefined,
  size: number,
): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d{0,15})-(\d{0,15})$/.exec(header ?? '') ?? []
  if (!first) return last ? { start: Math.max(0, size - Number(last)), end: size - 1 } : undefined
  if (last && Number(last) < Number(first)) return undefined
  return { start: Number(first), end: Math.min(last ? Number(last) : size, size - 1) }
}
