import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import multer from 'multer'
import { expect, onTestFinished, test, vi } from 'vitest'
import { cookieAuth, runApp } from '../../test/run-app.js'
import { api } from '../api/api.js'

test('`afterAuth` stores an upload only for a caller who is let in', async () => {
  const dest = mkdtempSync(join(tmpdir(), 'uploads-'))
  onTestFinished(() => rmSync(dest, { recursive: true }))
  const upload = api({
    method: 'POST',
    path: '/upload/:folder',
    authRequired: true,
    afterAuth: [multer({ dest }).single('file')],
    handler: (req: any, res, { user }) => res.json([user.id, req.params.folder, req.file.size]),
  })
  const app = await runApp({ auth: cookieAuth, apis: { upload } })
  const send = (headers: Record<string, string>) => {
    const body = new FormData()
    body.set('file', new Blob(['x'.repeat(200_000)]))
    return fetch(`${app.url}/upload/a`, { method: 'POST', body, headers })
  }
  expect((await send({})).status).toBe(401)
  expect((await send({ cookie: 'user=7', origin: 'https://other.example.com' })).status).toBe(403)
  expect(readdirSync(dest)).toEqual([])
  expect(await (await send({ cookie: 'user=7' })).json()).toEqual([7, 'a', 200_000])
  expect(readdirSync(dest)).toHaveLength(1)
})

test('`middleware` may set the credential, and `afterAuth` may answer by itself', async () => {
  const handler = vi.fn()
  const logIn = (req: any, _res: any, next: any) => {
    req.headers.cookie = 'user=1'
    next()
  }
  const full = api({
    method: 'GET',
    path: '/full',
    authRequired: true,
    middleware: (map) => map.set('logIn', logIn),
    afterAuth: [(_req, res) => res.sendStatus(507)],
    handler,
  })
  const app = await runApp({ auth: cookieAuth, apis: { full } })
  expect((await app.get('/full')).status).toBe(507)
  expect(handler).not.toHaveBeenCalled()
})

test('an API key counts only where it is asked for, and within its scopes', async () => {
  const authenticate = async (req: any, _res: any, options: any) =>
    options?.apiKeys
      ? {
          user: { id: 1 },
          session: 'k',
          apiKey: { id: 'k', scopes: JSON.parse(req.headers.scopes) },
        }
      : null
  const auth = { '~plugin': { name: 'auth', start: () => ({ authenticate }) } }
  const at = (path: string, apiKeys?: any) =>
    api({ method: 'GET', path, authRequired: true, apiKeys, handler: (_req, res) => res.end() })
  const apis = { a: at('/no'), b: at('/any', true), c: at('/read', { scopes: ['read'] }) }
  const app = await runApp({ auth, apis })
  const statuses = (scopes: string) =>
    Promise.all(
      ['/no', '/any', '/read'].map(async (path) => (await app.get(path, { scopes })).status),
    )
  expect(await statuses('null')).toEqual([401, 200, 200])
  expect(await statuses('["read"]')).toEqual([401, 403, 200])
  expect(await statuses('["write"]')).toEqual([401, 403, 403])
  expect(await statuses('[]')).toEqual([401, 403, 403])
})
