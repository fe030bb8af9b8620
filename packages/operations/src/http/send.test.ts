import { once } from 'node:events'
import { request } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { brotliDecompressSync, gunzipSync } from 'node:zlib'
import express from 'express'
import { expect, test } from 'vitest'
import { serve } from '../../test/serve.js'
import { query } from '../server/index.js'

const rows = (count: number) =>
  Array.from({ length: count }, (_, id) => ({ id, text: `é😀 row ${id}`.padEnd(60) }))
const list = query({ handler: rows })

async function fetchRaw(url: string, count: number, headers: Record<string, string>) {
  const sent = request(`${url}/operations/list`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
  })
  const [response] = await once(sent.end(`{"json":${count}}`), 'response')
  return { headers: response.headers, bytes: await buffer(response) }
}

test.each([
  ['gzip, deflate, br', 'br', brotliDecompressSync],
  ['br;q=0, GZIP;q=0.5', 'gzip', gunzipSync],
])(
  'a long answer is compressed for a client that accepts %s',
  async (accepted, encoding, inflate) => {
    const origin = 'https://admin.example'
    const mount = (handler: any) =>
      express().use((_req, res, next) => (res.vary('Cookie'), next()), handler)
    const { url } = await serve({ list }, { allowedOrigins: [origin] }, mount)
    const { headers, bytes } = await fetchRaw(url, 9000, { 'accept-encoding': accepted, origin })
    const plain = inflate(bytes)
    expect(headers).toMatchObject({
      'content-encoding': encoding,
      vary: 'Cookie, Accept-Encoding, Origin',
    })
    expect(JSON.parse(plain.toString()).json).toEqual(rows(9000))
    expect(plain.length).toBeGreaterThan(760_000)
    expect(bytes.length).toBeLessThan(plain.length / 5)
  },
)

test.each([
  ['is short', 10, 'gzip', {}],
  ['goes to a client that did not ask', 1000, 'identity', {}],
  ['has compress: false', 1000, 'gzip', { compress: false }],
])('an answer that %s is sent as it is', async (_name, count, accepted, options) => {
  const { url } = await serve({ list }, options)
  const { bytes } = await fetchRaw(url, count, { 'accept-encoding': accepted })
  expect(JSON.parse(bytes.toString()).json).toEqual(rows(count))
})
