// HTTP/1.1 on a plain socket. Node's own client costs more than the fastest servers measured here,
// so it would be what limits them.
import { once } from 'node:events'
import { connect } from 'node:net'

/** A request as a page of the same origin sends it. */
export function encodeRequest({ host, port, url }, { path, body, cookie }) {
  const lines = [
    `${body === undefined ? 'GET' : 'POST'} ${path} HTTP/1.1`,
    `Host: ${host}:${port}`,
    `Origin: ${url}`,
    'Sec-Fetch-Site: same-origin',
  ]
  if (cookie) lines.push(`Cookie: ${cookie}`)
  if (body !== undefined) {
    lines.push('Content-Type: application/json', `Content-Length: ${Buffer.byteLength(body)}`)
  }
  return `${lines.join('\r\n')}\r\n\r\n${body ?? ''}`
}

/** A kept-alive connection. `send` takes one request at a time, and gives `{ head, body }`. */
export async function openConnection({ host, port }) {
  const socket = connect({ host, port, noDelay: true, timeout: 30_000 })
  await once(socket, 'connect')
  let waiting
  let chunks = []
  let missing = 0

  socket.on('data', (chunk) => {
    chunks.push(chunk)
    if ((missing -= chunk.length) > 0) return
    if (chunks.length > 1) chunks = [Buffer.concat(chunks)]
    const response = parseResponse(chunks[0])
    missing = response.missing ?? 0
    if (missing > 0) return
    chunks = []
    waiting.resolve(response)
  })
  socket.on('timeout', () => socket.destroy(new Error('The server did not answer in 30 s.')))
  socket.on('error', (error) => waiting?.reject(error))
  socket.on('end', () => waiting?.reject(new Error('The server closed the connection.')))

  return {
    send: (request) =>
      new Promise((resolve, reject) => {
        waiting = { resolve, reject }
        socket.write(request)
      }),
    close: () => socket.destroy(),
  }
}

/** Gives the response, or how many more bytes it needs at least. */
function parseResponse(bytes) {
  let at = bytes.indexOf('\r\n\r\n') + 4
  if (at < 4) return { missing: 1 }
  const head = bytes.toString('latin1', 0, at)
  const length = /\ncontent-length: (\d+)/i.exec(head)?.[1]
  if (length) {
    const missing = at + Number(length) - bytes.length
    return missing > 0 ? { missing } : { head, body: bytes.subarray(at) }
  }
  for (const pieces = []; ;) {
    const start = bytes.indexOf('\r\n', at) + 2
    if (start < 2) return { missing: 1 }
    const size = parseInt(bytes.toString('latin1', at, start), 16)
    at = start + size + 2
    if (at > bytes.length) return { missing: at - bytes.length }
    if (!size) return { head, body: Buffer.concat(pieces) }
    pieces.push(bytes.subarray(start, start + size))
  }
}
