// The nginx block of docs/deployment.md, in front of a running app.
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import type { IncomingMessage } from 'node:http'
import { request, type RequestOptions } from 'node:https'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { buffer, json } from 'node:stream/consumers'
import { defineAuth } from '@app/auth/server'
import { defineApp } from '@app/core'
import { api } from '@app/core/server'
import { startTestApp } from '@app/core/testing'
import { query, stream } from '@app/operations/server'
import { defineRealtime } from '@app/realtime/server'
import { io } from 'socket.io-client'
import { createTestDatabase } from 'test-support/database'
import { freePort } from 'test-support/http'
import { startProcess } from 'test-support/process'
import { findProgram } from 'test-support/programs'
import { root as repo } from 'test-support/repo'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'

const dir = mkdtempSync(join(tmpdir(), 'app-nginx-'))
const port = await freePort()
const origin = `https://localhost:${port}`
const undo: (() => unknown)[] = [() => rmSync(dir, { recursive: true })]
const logger = { info: vi.fn(), warn: vi.fn(), error: vi.fn() }
let ca: Buffer
let cookie: string
let finishStream: () => void

const app = defineApp({
  title: 'Todo',
  auth: defineAuth({ userEntity: 'User', methods: { usernameAndPassword: {} } }),
  realtime: defineRealtime({ authRequired: true }),
  operations: {
    whoAmI: query({
      authRequired: true,
      handler: (_args, { user, request }) => ({
        id: user.id,
        address: request!.address,
        requestId: request!.id,
      }),
    }),
    tokens: stream({
      async *handler() {
        const finished = new Promise<void>((resolve) => (finishStream = resolve))
        yield 'first'
        await finished
      },
    }),
  },
  apis: {
    upload: api({
      method: 'POST',
      path: '/api/upload',
      body: 'stream',
      handler: async (req, res) => res.json([req.protocol, (await buffer(req)).length]),
    }),
  },
  server: { trustProxy: 1, logger },
})

async function post(path: string, body: string, options: RequestOptions = {}) {
  const headers = {
    'content-type': 'application/json',
    origin,
    cookie: cookie ?? '',
    ...(options.headers as Record<string, string>),
  }
  const sent = request(origin + path, { method: 'POST', ca, family: 4, ...options, headers }).end(
    body,
  )
  return (await once(sent, 'response'))[0] as IncomingMessage
}

function recipe(appPort: string) {
  const page = readFileSync(join(repo, 'docs', 'deployment.md'), 'utf8')
  const block = /```nginx\n(.*?)```/s
    .exec(page)![1]!
    .replace('127.0.0.1:3000', `127.0.0.1:${appPort}`)
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replaceAll('/etc/ssl', dir)
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${dir};`,
  )
  return `daemon off; master_process off; pid ${dir}/pid; error_log stderr;
    events {} http { access_log off; ${paths.join(' ')}\n${block} }`
}

beforeAll(async () => {
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost']
  const newKey = ['-newkey', 'rsa:2048', '-nodes', '-keyout', 'todo.key', '-out', 'todo.crt']
  execFileSync('openssl', ['req', '-x509', ...newKey, ...subject], { cwd: dir, stdio: 'pipe' })
  ca = readFileSync(join(dir, 'todo.crt'))

  const schema = readFileSync(join(repo, 'apps', 'todo', 'schema.prisma'), 'utf8')
  const database = await createTestDatabase('sqlite', schema.slice(schema.indexOf('model ')))
  await database.close()
  vi.stubEnv('APP_URL', origin)
  const root = join(dirname(database.clientPath), '../..')
  const running = await startTestApp(app, { root, generated: database })
  undo.push(running.stop)

  writeFileSync(join(dir, 'nginx.conf'), recipe(new URL(running.url).port))
  const args = ['-p', dir, '-e', 'stderr', '-c', 'nginx.conf']
  const nginx = startProcess(findProgram('nginx'), args, { cwd: dir })
  undo.push(() => nginx.stop())
  await vi
    .waitFor(() => post('/_app/health', '').then(json), 20_000)
    .catch(() => {
      throw new Error(`nginx did not start:\n${nginx.output()}`)
    })

  const account = JSON.stringify({ username: 'ann', password: 'password123' })
  await json(await post('/auth/username/signup', account))
  const login = await post('/auth/username/login', account)
  login.resume()
  cookie = login.headers['set-cookie']!.find((line) => /; Secure/.test(line))!.split(';')[0]!
})

afterAll(async () => {
  for (const step of undo.toReversed()) await step()
})

test("a logged-in call has the client's true address, and nginx's request id", async () => {
  const response = await post('/operations/who-am-i', '{"json":null}', {
    localAddress: '127.0.0.9',
    headers: { 'x-forwarded-for': '203.0.113.9' },
  })
  expect(await json(response)).toEqual({
    json: { id: 1, address: '127.0.0.9', requestId: expect.stringMatching(/^[\da-f]{32}$/) },
  })
  expect(logger.warn).not.toHaveBeenCalled()
})

test("a stream's first value arrives while the stream is open", async () => {
  let text = ''
  const response = await post('/operations/tokens', '{"json":null}')
  response.on('data', (chunk) => (text += chunk))
  await expect.poll(() => text).toContain('first')
  finishStream()
  await once(response, 'end')
})

test('a WebSocket connects as the user', async () => {
  const options = { transports: ['websocket'], ca: String(ca), extraHeaders: { cookie, origin } }
  const socket = io(origin, options)
  onTestFinished(() => void socket.close())
  await expect.poll(() => socket.connected).toBe(true)
})

test("an upload passes nginx's default limit", async () => {
  expect(await json(await post('/api/upload', 'x'.repeat(3_000_000)))).toEqual(['https', 3_000_000])
})
