import { createHash, randomBytes, randomUUID } from 'node:crypto'
import { createReadStream } from 'node:fs'
import { Readable } from 'node:stream'
import { buffer, text } from 'node:stream/consumers'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import type { Storage } from '../src/index.js'

const digest = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('hex')

/** What every provider must do. `current` gives a storage whose links are answered. */
export function testContract(current: () => Storage) {
  const fresh = () => ({ storage: current(), key: `${randomUUID()}/file` })
  const read = async (key: string, options = {}) => text((await current().get(key, options))!.body)
  async function keysUnder(prefix: string) {
    const keys: string[] = []
    for await (const { key } of current().list(prefix)) keys.push(key)
    return keys.sort()
  }

  test('a file comes back with its type, is replaced, and is deleted', async () => {
    const { storage, key } = fresh()
    expect([await storage.get(key), await storage.info(key)]).toEqual([null, null])
    const stored = await storage.put(key, new File(['é'], 'a.csv', { type: 'text/csv' }))
    expect(stored).toEqual({ key, size: 2, type: 'text/csv' })
    expect(await storage.info(key)).toEqual({ ...stored, modifiedAt: expect.any(Date) })
    for (const body of [
      '',
      'text',
      Buffer.from('text'),
      Readable.from(['te', 'xt']),
      new Blob(['text']).stream(),
    ]) {
      await storage.put(key, body)
      expect(await read(key)).toBe(body && 'text')
    }
    expect(await storage.info(key)).toMatchObject({ type: 'application/octet-stream' })
    await storage.delete(key)
    await storage.delete(key)
    expect(await storage.get(key)).toBeNull()
  })

  test('a long stream arrives whole, and one that fails changes nothing', async () => {
    const { storage, key } = fresh()
    const chunks = Array.from({ length: 17 }, () => randomBytes(1_000_003))
    await storage.put(key, Readable.from(chunks))
    for (const length of [1, 10]) {
      async function* broken() {
        yield* chunks.slice(0, length)
        throw new Error('cut off')
      }
      await expect(storage.put(key, broken())).rejects.toThrow('cut off')
    }
    expect(digest(await buffer((await storage.get(key))!.body))).toBe(digest(Buffer.concat(chunks)))
  })

  test('a stream that fails before it is read fails the call, and not the process', async () => {
    const { storage, key } = fresh()
    await expect(storage.put(key, createReadStream(randomUUID()))).rejects.toThrow('ENOENT')
    expect(await storage.info(key)).toBeNull()
  })

  test('a range gives its bytes, and the size of the whole', async () => {
    const { storage, key } = fresh()
    await storage.put(key, '0123456789')
    const ranges = [{ start: 2, end: 4 }, { start: 7 }, { start: 9, end: 99 }, { start: 10 }]
    expect(await Promise.all(ranges.map((range) => read(key, { range })))).toEqual([
      '234',
      '789',
      '9',
      '',
    ])
    const part = (await storage.get(key, { range: ranges[0] }))!
    await part.body.cancel()
    expect(part.size).toBe(10)
  })

  test('list gives the keys under a prefix, and keys that differ in case are two', async () => {
    const [storage, top] = [current(), randomUUID()]
    const keys = ['A', 'a', 'ab/c', 'ab/d/e', 'b'].map((it) => `${top}/${it}`)
    for (const key of keys) await storage.put(key, key)
    expect(await keysUnder(`${top}/`)).toEqual(keys)
    expect(await keysUnder(`${top}/a`)).toEqual(keys.slice(1, 4))
    expect(await keysUnder(`${top}/ab/d/`)).toEqual([keys[3]])
    expect(await keysUnder(`${top}/none/`)).toEqual([])
  })

  test('any allowed key is stored, listed and linked as it is', async () => {
    const unit = fc.constantFrom(
      ...`aZ .+%&?#<>'"=;:*(~é`.split(''),
      '😀',
      'e\u0301',
      '%2F',
      '&amp;',
    )
    const part = fc.string({ unit, minLength: 1, maxLength: 8 }).filter((it) => !/^\.\.?$/.test(it))
    const check = fc.asyncProperty(
      fc.array(part, { minLength: 1, maxLength: 3 }),
      async (parts) => {
        const top = randomUUID()
        const key = [top, ...parts].join('/')
        await current().put(key, key)
        expect(await keysUnder(`${top}/`)).toEqual([key])
        expect(await (await fetch(await current().downloadUrl(key))).text()).toBe(key)
      },
    )
    await fc.assert(check, { numRuns: 25 })
  })

  test('a download link serves ranges under the given name, until it expires', async () => {
    const { storage, key } = fresh()
    await storage.put(key, '0123456789', { type: 'application/pdf' })
    const url = await storage.downloadUrl(key, { name: 'é ü"\r\n.pdf' })
    const part = await fetch(url, { headers: { range: 'bytes=-3' } })
    expect([part.status, part.headers.get('content-range'), await part.text()]).toEqual([
      206,
      'bytes 7-9/10',
      '789',
    ])
    expect(part.headers.get('content-disposition')).toBe(
      `attachment; filename="_ ____.pdf"; filename*=UTF-8''%C3%A9%20%C3%BC%22__.pdf`,
    )
    const changed = url.replace(
      /(Signature=|grant=.{20})(.)/,
      (_, before, char) => before + (char === 'a' ? 'b' : 'a'),
    )
    expect((await fetch(changed)).status).toBe(403)
    expect((await fetch(url, { method: 'PUT', body: 'other' })).status).toBe(403)
    const brief = await storage.downloadUrl(key, { expiresInSeconds: 1 })
    await expect.poll(async () => (await fetch(brief)).status, { interval: 250 }).toBe(403)
  })

  test.each([
    ['image/png', 'inline', 'image/png'],
    ['text/html', 'attachment', 'text/html'],
    ['image/svg+xml', 'attachment', 'image/svg+xml'],
    ['text/javascript', 'attachment', 'application/octet-stream'],
  ])('asked for inline, %s is served as %s', async (type, disposition, servedType) => {
    const { storage, key } = fresh()
    await storage.put(key, '<script>alert(1)</script>', { type })
    const { headers } = await fetch(await storage.downloadUrl(key, { inline: true }))
    expect(headers.get('content-disposition')!.split(';')[0]).toBe(disposition)
    expect(headers.get('content-type')).toBe(servedType)
  })

  test.each(['image/png', 'application/json'])(
    'a direct upload of %s is bound to its size and type',
    async (type) => {
      const { storage, key } = fresh()
      const { url, method, headers } = await storage.uploadUrl(key, { size: 4, type })
      const send = async (body: string, given = headers) =>
        (await fetch(url, { method, headers: given, body })).status
      expect([
        await send('12345'),
        await send('123'),
        await send('1234', { 'content-type': 'text/html' }),
      ]).toEqual([403, 403, 403])
      expect(await storage.info(key)).toBeNull()
      expect(await send('1234')).toBe(200)
      expect(await storage.info(key)).toMatchObject({ size: 4, type })
      expect((await fetch(url)).status).toBe(403)
    },
  )
}
