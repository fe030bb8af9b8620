import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { startEmbeddedPostgres } from '@app/db/tools'
import type { Browser } from 'playwright-core'
import { launchBrowser } from 'test-support/browser'
import { freePort } from 'test-support/http'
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
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'

const project = createProject({ from: ledger })
let app: Ledger
let browser: Browser

beforeAll(async () => {
  app = await buildLedger(project, 'postgresql')
  browser = await launchBrowser()
})
afterAll(async () => {
  await browser?.close()
  await project.remove()
})

async function watch({ url }: TestServer) {
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  await page.goto(url)
  await page.getByText('Watching').waitFor()
  return page
}

async function usernameAt({ url }: TestServer, sessionId: string) {
  const headers = { authorization: `Bearer ${sessionId}` }
  const { json }: any = await (await fetch(`${url}/auth/me`, { headers })).json()
  return json?.username
}

describe('two servers on one database', () => {
  let options: { dir: string; port: number }
  let postgres: Awaited<ReturnType<typeof startEmbeddedPostgres>>
  let servers: Record<'a' | 'b', TestServer>
  let startedAt: number
  const start = (INSTANCE: string) => app.start({ DATABASE_URL: postgres.url, INSTANCE })

  beforeAll(async () => {
    // A server of their own, as one test stops it.
    options = { dir: await mkdtemp(join(tmpdir(), 'app-cluster-')), port: await freePort() }
    postgres = await startEmbeddedPostgres(options)
    const [a, b] = await Promise.all([start('a'), start('b')])
    servers = { a, b }
    const firstLogTime = ({ output }: TestServer) =>
      Date.parse(/"time":"(.+?)"/.exec(output())![1]!)
    startedAt = Math.min(firstLogTime(a), firstLogTime(b))
  })
  afterAll(async () => {
    await Promise.all(Object.values(servers ?? {}).map((server) => server.stop('SIGKILL')))
    await postgres?.stop()
    await rm(options.dir, { recursive: true, force: true })
  })

  test('they start together on an empty database, and one of them migrates it', () => {
    const migrated = Object.values(servers).filter(({ output }) => /"applied":\["/.test(output()))
    expect(migrated).toHaveLength(1)
  })

  test('a login on one is valid on the other, and a logout ends it on both', async () => {
    const { a, b } = servers
    const session = await signUpAndLogIn(a.url, 'ann')
    expect([await usernameAt(a, session), await usernameAt(b, session)]).toEqual(['ann', 'ann'])

    await post(`${b.url}/auth/logout`, {}, { authorization: `Bearer ${session}` })
    expect(await usernameAt(b, session)).toBeUndefined()
    await expect.poll(() => usernameAt(a, session)).toBeUndefined()
  })

  test('a write on one refreshes a live query on the other', async ({ annotate }) => {
    const page = await watch(servers.b)
    const delays = []
    for (const text of ['live 1', 'live 2', 'live 3']) {
      const shown = page.waitForFunction((text) => document.body.innerText.includes(text), text)
      const sentAt = performance.now()
      await callOperation(servers.a.url, 'add-entry', { text })
      await shown
      delays.push(Math.round(performance.now() - sentAt))
    }
    expect(await page.getByRole('listitem').count()).toBe(3)
    await annotate(`From the write to the other server's page: ${delays.join(', ')} ms`)
  })

  test("an event emitted on one reaches the other's sockets", async () => {
    const page = await watch(servers.b)
    await callOperation(servers.a.url, 'announce', { text: 'Lunch is here' })
    await expect.poll(() => page.getByText('Lunch is here').count()).toBe(1)
  })

  test('failed logins on both count towards one limit', async () => {
    const { a, b } = servers
    await signUpAndLogIn(a.url, 'bob')
    const attempt = async ({ url }: TestServer, password: string) =>
      (await post(`${url}/auth/username/login`, { username: 'bob', password })).status

    for (const server of [a, b, a, b]) expect(await attempt(server, 'wrong')).toBe(401)
    for (const server of [a, b]) expect(await attempt(server, 'password123')).toBe(429)
  })

  test('a cron job fires once for each occurrence', async () => {
    const ticks = async () => (await callOperation(servers.a.url, 'get-ticks')).json
    await expect.poll(ticks, { timeout: 40_000 }).toBeGreaterThanOrEqual(8)
    // It is due every second. Were both servers to fire it, there would be twice as many.
    expect(await ticks()).toBeLessThanOrEqual(Math.ceil((Date.now() - startedAt) / 1000) + 1)
  })

  test('both recover from a restart of PostgreSQL, with health at 503 meanwhile', async () => {
    const { a, b } = servers
    const session = await signUpAndLogIn(a.url, 'cleo')
    const page = await watch(b)
    const health = () => Promise.all([healthOf(a.url), healthOf(b.url)])

    await postgres.stop()
    await expect.poll(health).toEqual([503, 503])
    expect((await callOperation(a.url, 'add-entry', { text: 'refused' })).status).toBe(500)
    postgres = await startEmbeddedPostgres(options)
    await expect.poll(health).toEqual([200, 200])

    await expect.poll(() => usernameAt(b, session)).toBe('cleo')
    await callOperation(a.url, 'submit-work', { name: 'live job' })
    await page.getByText('live job ended').waitFor()
    await expect
      .poll(async () => {
        // An event is lost until both servers listen again.
        await callOperation(a.url, 'announce', { text: 'We are back' })
        return page.getByText('We are back').count()
      })
      .toBe(1)
  })

  test('after kill -9 in mid-job, the job finishes on the other', async () => {
    const args = { name: 'export', stall: true }
    const { json: id } = await callOperation(servers.a.url, 'submit-work', args)
    await expect.poll(() => entriesOf(servers.a.url, 'export')).toHaveLength(1)
    const [began] = await entriesOf(servers.a.url, 'export')
    const [victim, other] = began!.endsWith('a') ? (['a', 'b'] as const) : (['b', 'a'] as const)

    await servers[victim].stop('SIGKILL')
    const { url } = servers[other]
    await expect
      .poll(async () => (await callOperation(url, 'get-work', { id })).json, { timeout: 40_000 })
      .toMatchObject({ state: 'completed', attempts: 2 })
    expect(await entriesOf(url, 'export ended')).toEqual([`export ended on ${other}`])
    servers[victim] = await start(victim)
  })

  test('kill -9 during writes loses none that was acknowledged', async () => {
    const result = await killDuringWrites(servers.a, async () => servers.b)
    expect(result.acknowledged).toBeGreaterThanOrEqual(150)
    expect(result).toMatchObject({ lost: [], torn: [] })
  })
})

test("a web process leaves jobs to a worker, whose writes reach the web's pages", async () => {
  const DATABASE_URL = await app.createDatabase()
  const web = await app.start({ DATABASE_URL, INSTANCE: 'web' }, 'web')
  const page = await watch(web)
  const { json: id } = await callOperation(web.url, 'submit-work', { name: 'live job' })

  const PORT = String(await freePort())
  const worker = app.spawn({ DATABASE_URL, INSTANCE: 'worker', PORT }, 'worker')
  onTestFinished(() => void worker.child.kill('SIGKILL'))
  await page.getByText('live job ended on worker').waitFor()
  await expect
    .poll(async () => (await callOperation(web.url, 'get-work', { id })).json)
    .toMatchObject({ state: 'completed', attempts: 1 })
  await expect(healthOf(`http://127.0.0.1:${PORT}`)).rejects.toThrow('fetch failed')

  // The page's socket is still open, and does not hold the shutdown up.
  expect((await worker.stop()).code).toBe(0)
  expect((await web.stop()).code).toBe(0)
})
