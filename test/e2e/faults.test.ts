import { once } from 'node:events'
import { Agent, request } from 'node:http'
import { connect, createServer, type AddressInfo, type Socket } from 'node:net'
import {
  buildLedger,
  entriesOf,
  healthOf,
  killDuringWrites,
  ledger,
  post,
  signUpAndLogIn,
  type Ledger,
} from 'test-support/ledger'
import { callOperation, createProject, type TestServer } from 'test-support/project'
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest'

const project = createProject({ from: ledger })
const megabyte = 1024 * 1024
const many = <T>(length: number, make: (index: number) => T) =>
  Array.from({ length }, (_, index) => make(index))

const mailConnections: Socket[] = []
const silentMailServer = createServer((socket) =>
  mailConnections.push(socket.on('error', () => {})),
)
let app: Ledger
let server: TestServer
let slowAnswers: Promise<string[]>

beforeAll(async () => {
  app = await buildLedger(project, 'sqlite')
  await once(silentMailServer.listen(0, '127.0.0.1'), 'listening')
  server = await app.start({
    DATABASE_URL: await app.createDatabase(),
    NODE_OPTIONS: '--max-old-space-size=128',
    SMTP_PORT: String((silentMailServer.address() as AddressInfo).port),
    MAIL_TIMEOUT: '1500',
  })
  // They take ten seconds, which pass while the other tests run.
  slowAnswers = Promise.all(many(50, () => begin('/operations/add-entry', 1000, '{"json"').answer))
})
afterEach(async () => {
  if ((await healthOf(server.url)) !== 200) throw new Error(server.output())
})
afterAll(async () => {
  await project.remove()
  for (const socket of mailConnections) socket.destroy()
  silentMailServer.close()
})

/** Begins a POST that claims `length` bytes, or is chunked. `answer` is its status line. */
function begin(path: string, length: number | 'chunked', body: string | Buffer = '') {
  const socket = connect(server.port, '127.0.0.1').on('error', () => {})
  const size = length === 'chunked' ? 'transfer-encoding: chunked' : `content-length: ${length}`
  socket.write(`POST ${path} HTTP/1.1\r\nhost: 127.0.0.1\r\n`)
  socket.write(`content-type: application/json\r\n${size}\r\n\r\n`)
  const sent = new Promise((resolve) => socket.write(body, resolve))
  const answer = new Promise<string>((resolve) => {
    socket.once('data', (data) => resolve(String(data).slice(9, 12)))
    socket.once('close', () => resolve('closed'))
  }).finally(() => socket.destroy())
  return { socket, sent, answer }
}

const errorLines = () => server.output().match(/.*"level":"error".*/g) ?? []
const peakMegabytes = async () => (await callOperation(server.url, 'get-peak-megabytes')).json

describe('with a heap of 128 MB', () => {
  const paths = ['/operations/add-entry', '/auth/username/login']

  test.each([...paths, '/api/raw'])('%s refuses an oversized body before its end', async (path) => {
    const chunk = `${(2 * megabyte).toString(16)}\r\n${' '.repeat(2 * megabyte)}\r\n`
    const declared = many(20, () => begin(path, 1024 * megabyte, '{').answer)
    const undeclared = many(20, () => begin(path, 'chunked', chunk).answer)
    expect(new Set(await Promise.all([...declared, ...undeclared]))).toEqual(new Set(['413']))
  })

  test.each(paths)('%s refuses deeply nested bodies', async (path) => {
    const depth = path.startsWith('/auth') ? 40_000 : 400_000
    const body = `{"json":${'['.repeat(depth)}${']'.repeat(depth)}}`
    const answers = await Promise.all(many(20, () => begin(path, body.length, body).answer))
    expect(new Set(answers)).toEqual(new Set(['400']))
  })

  test('aborted bodies run no handler', async () => {
    const body = '{"json":{"text":"aborted"}}'
    for (const path of [...paths, '/api/raw', '/api/upload']) {
      const requests = many(25, () => begin(path, body.length + 1, body))
      await Promise.all(requests.map(({ sent }) => sent))
      await healthOf(server.url)
      for (const { socket } of requests) socket.resetAndDestroy()
    }
    await server.waitFor(/"\/api\/upload","status":499/)
    expect(await entriesOf(server.url, 'aborted')).toEqual([])
    expect(errorLines()).toEqual([])
  })

  test('an upload of 512 MB streams through', async () => {
    const before = await peakMegabytes()
    const upload = request(`${server.url}/api/upload`, { method: 'POST' })
    const response = once(upload, 'response')
    const chunk = Buffer.alloc(megabyte)
    for (let count = 0; count < 512; count++) if (!upload.write(chunk)) await once(upload, 'drain')
    upload.end()
    expect(String(await once((await response)[0], 'data'))).toBe(String(512 * megabyte))
    expect(await peakMegabytes()).toBeLessThan(before + 200)
  })

  test('a flood of logins is hashed a few at a time, while other requests go on', async () => {
    const before = await peakMegabytes()
    let answered = 0
    const flood = many(60, async (index) => {
      const body = { username: `nobody-${index}`, password: 'password123' }
      const { status } = await post(`${server.url}/auth/username/login`, body)
      answered += 1
      return status
    })
    await Promise.race(flood)
    expect((await callOperation(server.url, 'add-entry', { text: 'meanwhile' })).status).toBe(200)
    expect(answered).toBeLessThan(60)

    expect(new Set(await Promise.all(flood))).toEqual(new Set([401]))
    // All at once, their hashes would take 1,100 MB.
    expect(await peakMegabytes()).toBeLessThan(before + 200)
  })
})

test('200 concurrent writers on SQLite see no lock error, and lose no update', async () => {
  const answers = await Promise.all(many(200, () => callOperation(server.url, 'count-up')))
  const values = answers.map(({ json }) => json).sort((a, b) => a - b)
  expect(values).toEqual(many(200, (index) => index + 1))
})

test('a mail server that never answers hangs no request', async () => {
  const body = { email: 'ann@example.com', password: 'password123' }
  expect((await post(`${server.url}/auth/email/signup`, body)).status).toBe(200)
  expect((await callOperation(server.url, 'send-mail')).status).toBe(500)
  expect(mailConnections.length).toBeGreaterThanOrEqual(2)
})

test('a hook that throws fails one request at most', async () => {
  const body = { username: 'before', password: 'password123' }
  const headers = { 'x-request-id': 'refused-signup' }
  expect((await post(`${server.url}/auth/username/signup`, body, headers)).status).toBe(500)
  expect(await signUpAndLogIn(server.url, 'after')).toBeTruthy()
  await server.waitFor(/The hook threw for before.*refused-signup[^]*The hook threw for after/)
})

test('a rejection that nothing handles is logged', async () => {
  expect((await callOperation(server.url, 'forget-to-await')).status).toBe(200)
  await server.waitFor(/"level":"error".*Nobody awaited this/)
})

test('a client that leaves ends its download, but not its action', async () => {
  const download = await fetch(`${server.url}/api/endless`)
  await download.body!.cancel()
  await server.waitFor(/"\/api\/endless","status":499/)

  const body = '{"json":{"text":"orphan"}}'
  const { socket } = begin('/operations/hold', body.length, body)
  await server.waitFor(/Holding orphan/)
  socket.resetAndDestroy()
  await server.waitFor(/"\/operations\/hold","status":499/)
  server.child.kill('SIGUSR2')
  await expect.poll(() => entriesOf(server.url, 'orphan')).toEqual(['orphan'])
  expect(errorLines().join()).not.toContain('API endless')
})

test('kill -9 during writes to SQLite loses none that was acknowledged', async () => {
  const env = { DATABASE_URL: await app.createDatabase() }
  const result = await killDuringWrites(await app.start(env), () => app.start(env))
  expect(result.acknowledged).toBeGreaterThanOrEqual(150)
  expect(result).toMatchObject({ lost: [], torn: [] })
})

test('SIGTERM under load fails no request on a connection that was accepted', async () => {
  const loaded = await app.start({ DATABASE_URL: await app.createDatabase() })
  const outcomes: unknown[] = []
  const write = (agent: Agent) =>
    new Promise((resolve) => {
      const options = { agent, method: 'POST', headers: { 'content-type': 'application/json' } }
      request(`${loaded.url}/operations/add-entry`, options)
        .on('response', (response) =>
          response.resume().on('end', () => resolve(response.statusCode)),
        )
        .on('error', ({ code }: NodeJS.ErrnoException) => resolve(code))
        .end('{"json":{"text":"load"}}')
    })
  async function client() {
    const agent = new Agent({ keepAlive: true })
    for (let count = 0; count < 2000; count++) {
      const outcome = await write(agent)
      if (outcomes.push(outcome) === 150) loaded.child.kill('SIGTERM')
      if (outcome !== 200) return
    }
  }
  await Promise.all(many(20, client))

  // Each client is served until it is told to close its connection, and then cannot open another.
  expect(outcomes.filter((outcome) => outcome !== 200)).toEqual(many(20, () => 'ECONNREFUSED'))
  expect((await loaded.exited).code).toBe(0)
})

test('bodies that stall are refused', async () => {
  expect(new Set(await slowAnswers)).toEqual(new Set(['408']))
})
