import { once } from 'node:events'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { connect } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import express from 'express'
import fc from 'fast-check'
import { afterAll, afterEach, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { serve } from '../../test/serve.js'
import { createClient, queryOptions, upload } from '../index.js'
import { action, query, stream } from '../server/index.js'

const folder = mkdtempSync(join(tmpdir(), 'uploads-'))
vi.stubEnv('TMPDIR', folder)
const stored = () => readdirSync(folder, { recursive: true })
afterEach(() => expect.poll(stored).toEqual([]))
afterAll(() => {
  vi.unstubAllEnvs()
  rmSync(folder, { recursive: true })
})

const describeFile = async (file: File) => [file.name, file.type, await file.text()]
const files = { maxBytes: 1000, maxCount: 3 }
const operations = {
  attach: action({
    files,
    input: z.object({ at: z.date().optional(), pages: z.array(z.object({ scan: z.file() })) }),
    handler: async ({ at, pages }) => [
      at,
      ...(await Promise.all(pages.map(({ scan }) => describeFile(scan)))),
    ],
  }),
  guarded: action({ files, authRequired: true, handler: (file: File) => file.size }),
  limited: action({ files, rateLimit: { limit: 1, windowSeconds: 60 }, handler: () => 1 }),
  broken: action({ files, handler: (_file: File) => Promise.reject(new Error('broken')) }),
  plain: action({ handler: (_file: File) => 1 }),
  read: query({ handler: (_file: File) => 1 }),
  lines: stream({
    files,
    async *handler(file: File) {
      yield* (await file.text()).split('\n')
    },
  }),
}

async function start(options = {}, mount?: any) {
  const served = await serve(operations, options, mount)
  /** Begins a form by hand, up to the first bytes of its file. */
  async function begin(name: string, length: string) {
    const socket = connect(Number(new URL(served.url).port), '127.0.0.1').on('error', () => {})
    await once(socket, 'connect')
    let received = ''
    socket.on('data', (chunk) => (received += chunk.toString()))
    socket.write(
      `POST /operations/${name} HTTP/1.1\r\nhost: localhost\r\ncontent-type: multipart/form-data; boundary=b\r\ncontent-length: ${length}\r\n\r\n` +
        '--b\r\ncontent-disposition: form-data; name="file"; filename="a"\r\n\r\nsome bytes',
    )
    return { socket, received: () => received }
  }
  return { ...served, begin, api: createClient<typeof operations>({ url: served.url }) }
}

const ofSize = (size: number) => ({ scan: new File(['x'.repeat(size)], 'a.txt') })

test.each([
  ['node:http', undefined],
  ['express', (handler: any) => express().use(express.json(), express.urlencoded(), handler)],
])(
  'files anywhere in the arguments keep their names, types and bytes, on %s',
  async (_name, mount) => {
    const { api } = await start({}, mount)
    const scans = [
      new File(['é\r\n--'], 'é ü.pdf', { type: 'application/pdf' }),
      new File([], '"100%" 任务;.txt', { type: 'text/plain' }),
      new File(['up'], '../../up\n.bin'),
    ]
    expect(await api.attach({ at: new Date(5), pages: scans.map((scan) => ({ scan })) })).toEqual([
      new Date(5),
      ['é ü.pdf', 'application/pdf', 'é\r\n--'],
      ['"100%" 任务;.txt', 'text/plain', ''],
      ['up .bin', 'application/octet-stream', 'up'],
    ])
    expect(stored()).toEqual([])
    expect(await api.attach({ pages: [] })).toEqual([undefined])
  },
)

test('only an operation with `files` takes one', async () => {
  const { api, post } = await start()
  const { scan } = ofSize(1)
  await expect(api.plain(scan)).rejects.toMatchObject({
    statusCode: 415,
    message: expect.stringContaining('`files`'),
  })
  expect(() => queryOptions(api.read, scan)).toThrow('Cannot send an instance of File')
  expect((await post('attach', '{"json":0,"meta":{"values":["file"]}}')).status).toBe(400)
})

test('the limits count all files together, and are exact', async () => {
  const { api } = await start()
  const send = (...sizes: number[]) =>
    api.attach({ pages: sizes.map(ofSize) }).then(
      () => 200,
      (error) => error.statusCode,
    )
  expect([await send(1000), await send(1001), await send(500, 501)]).toEqual([200, 413, 413])
  expect([await send(1, 1, 1), await send(1, 1, 1, 1)]).toEqual([200, 413])
  expect(await send(500_000)).toBe(413)
})

test.each([
  ['a declared length past the limit', 'attach', '999999999', 413],
  ['an anonymous caller', 'guarded', '900', 401],
  ['a caller past the rate limit', 'limited', '900', 429],
])(
  '%s is refused before the rest is sent, with nothing stored',
  async (_name, name, length, status) => {
    const { begin, call } = await start({ db: {} })
    await call('limited')
    const { socket, received } = await begin(name, length)
    await expect.poll(received).toContain(`HTTP/1.1 ${status}`)
    expect(stored()).toEqual([])
    socket.destroy()
  },
)

test('a file goes to disk as it arrives, and an abort removes it with nothing logged', async () => {
  const { begin, log } = await start()
  const { socket } = await begin('attach', '900')
  await expect.poll(stored).toHaveLength(2)
  socket.destroy()
  await expect.poll(stored).toEqual([])
  expect(log.error).not.toHaveBeenCalled()
})

test('a stalled upload is a 408', async () => {
  const { begin } = await start({ bodyTimeout: 20 })
  const { socket, received } = await begin('attach', '900')
  await expect.poll(received).toContain('HTTP/1.1 408')
  socket.destroy()
})

test('nothing stays after invalid input or a failed handler', async () => {
  const { api } = await start()
  const { scan } = ofSize(5)
  await expect(api.attach({ pages: scan } as any)).rejects.toMatchObject({ statusCode: 422 })
  await expect(api.broken(scan)).rejects.toMatchObject({ statusCode: 500 })
  expect(stored()).toEqual([])
})

test('a malformed form is a 400, and too much text a 413', async () => {
  const { url, post, log } = await start({ bodyLimit: 100 })
  async function send(...parts: [string, string | File][]) {
    const body = new FormData()
    for (const [name, value] of parts) body.append(name, value)
    return (await fetch(`${url}/operations/attach`, { method: 'POST', body })).status
  }
  const { scan } = ofSize(5)
  expect(await send(['file', scan])).toBe(400)
  expect(await send(['args', '{"json":{"pages":[]}}'], ['file', scan])).toBe(400)
  expect(await send(['args', '{"json":1,"meta":{"values":["file"]}}'], ['file', scan])).toBe(400)
  expect(await send(['args', `{"json":"${'x'.repeat(100)}"}`])).toBe(413)
  const cut = '--b\r\ncontent-disposition: form-data; name="file"; filename="a"\r\n\r\nhalf'
  for (const type of ['multipart/form-data', 'multipart/form-data; boundary=b']) {
    expect((await post('attach', cut, { 'content-type': type })).status).toBe(400)
  }
  expect(log.error).not.toHaveBeenCalled()
})

// Vitest fails the run on an uncaught exception, which would end a server's process.
test('a form with any headers and any end gets a 4xx', async () => {
  const { post, log } = await start()
  const send = (body: string) =>
    post('attach', body, { 'content-type': 'multipart/form-data; boundary=b' })
  const named = 'content-disposition: form-data; name=args'
  const unknownCharset = 'content-type: text/plain; charset=windows-1250'
  expect(await send(`--b\r\n${named}\r\n${unknownCharset}\r\n\r\nx\r\n--b--`)).toMatchObject({
    status: 400,
    body: { message: expect.stringContaining('charset') },
  })

  const header = fc.constantFrom(
    named,
    unknownCharset,
    'content-disposition: form-data',
    'content-disposition: form-data; filename=""',
    'content-disposition: form-data; name=file; filename=a',
    "content-disposition: form-data; name*=unknown''%ff; filename*=unknown''%ff",
    'content-type: application/octet-stream',
    'content-type: text/plain; charset=utf-16le',
    'content-type: ;',
    ' folded',
    '',
  )
  const part = fc.tuple(fc.array(header, { maxLength: 3 }), fc.string())
  const end = fc.constantFrom('--b--', '--b', '')
  const refused = fc.asyncProperty(fc.array(part, { maxLength: 5 }), end, async (parts, last) => {
    const texts = parts.map(
      ([headers, text]) => `--b\r\n${headers.join('\r\n')}\r\n\r\n${text}\r\n`,
    )
    expect([400, 413, 422]).toContain((await send(texts.join('') + last)).status)
  })
  await fc.assert(refused, { numRuns: 200 })
  expect(log.error).not.toHaveBeenCalled()
})

test("another site's form is refused", async () => {
  const { url } = await start()
  const api = createClient<typeof operations>({ url, headers: { origin: 'https://other.example' } })
  await expect(api.attach({ pages: [ofSize(1)] })).rejects.toMatchObject({ statusCode: 403 })
})

test('a stream may take a file, and upload() works without a browser', async () => {
  const { api } = await start()
  const lines = []
  for await (const line of api.lines(new File(['a\nb'], 'list'))) lines.push(line)
  const onProgress = vi.fn()
  expect(await upload(api.attach, { pages: [ofSize(1)] }, { onProgress })).toHaveLength(2)
  expect([lines, onProgress.mock.calls]).toEqual([['a', 'b'], [[1]]])
})
