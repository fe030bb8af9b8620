import { expect, test, vi } from 'vitest'
import { serve } from '../../test/serve.js'
import { action } from '../server/index.js'
import { createOriginPolicy } from '../adapter/index.js'

const partner = 'https://partner.example.com'
const allowedOrigins = ['https://Partner.example.com:443/some/path', 'capacitor://localhost']
const policy = createOriginPolicy({ appUrl: 'https://app.example.com/shop', allowedOrigins })

test.each([
  [{}, true],
  [{ origin: 'https://app.example.com', host: 'internal:3000' }, true],
  [{ origin: 'http://localhost:3000', host: 'localhost:3000' }, true],
  [{ origin: partner, 'sec-fetch-site': 'cross-site' }, true],
  [{ origin: 'capacitor://localhost' }, true],
  [
    { origin: 'http://localhost:5173', host: 'localhost:3000', 'sec-fetch-site': 'same-origin' },
    true,
  ],
  [{ origin: 'http://localhost:5173', host: 'localhost:3000' }, false],
  [{ origin: 'http://app.example.com', host: 'app.example.com' }, false],
  [{ origin: 'https://blog.example.com', 'sec-fetch-site': 'same-site' }, false],
  [{ origin: `${partner}.example.net`, host: 'app.example.com' }, false],
  [{ origin: 'null', host: 'app.example.com' }, false],
  [{ 'sec-fetch-site': 'cross-site' }, false],
])('%j is allowed: %s', (headers, expected) => {
  expect(policy.allows({ headers } as any)).toBe(expected)
})

test.each(['*', 'example.com', 'localhost:3000', 'https://*.example.com'])(
  '%s is no origin',
  (url) => {
    expect(() => createOriginPolicy({ allowedOrigins: [url] })).toThrow(
      `allowedOrigins has "${url}"`,
    )
  },
)

test('a foreign origin is refused before the handler, with no CORS headers', async () => {
  const handler = vi.fn()
  const { post } = await serve({ wipe: action({ handler }) }, { allowedOrigins })
  const { status, headers } = await post('wipe', '{}', { origin: 'https://other.example.com' })
  expect(status).toBe(403)
  expect(headers).not.toHaveProperty('access-control-allow-origin')
  expect(handler).not.toHaveBeenCalled()
})

test('an allowed origin gets CORS headers on every answer', async () => {
  const broken = action({ handler: () => Promise.reject(new Error('no')) })
  const { post } = await serve({ fine: action({ handler: () => 1 }), broken }, { allowedOrigins })
  const cases = [
    ['fine', '{}', 200],
    ['fine', '{', 400],
    ['absent', '{}', 404],
    ['broken', '{}', 500],
  ] as const
  for (const [name, body, status] of cases) {
    expect(await post(name, body, { origin: partner })).toMatchObject({
      status,
      headers: {
        'access-control-allow-origin': partner,
        'access-control-allow-credentials': 'true',
        'access-control-expose-headers': expect.stringContaining('x-app-reads, x-app-writes'),
        vary: 'Origin',
      },
    })
  }
})

test('preflight passes for an allowed origin alone', async () => {
  const { url } = await serve({ save: action({ handler: () => 1 }) }, { allowedOrigins })
  const ask = (origin: string) =>
    fetch(`${url}/operations/save`, {
      method: 'OPTIONS',
      headers: {
        origin,
        'access-control-request-method': 'POST',
        'access-control-request-headers': 'authorization,content-type',
      },
    })
  const { status, headers } = await ask(partner)
  expect(status).toBe(204)
  expect(headers.get('access-control-allow-headers')).toBe('authorization,content-type')
  expect((await ask('https://other.example.com')).status).toBe(403)
})
