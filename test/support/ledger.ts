import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { createPostgresDatabase } from './postgres.js'
import { startProcess, type Env } from './process.js'
import { callOperation, type TestProject, type TestServer } from './project.js'

export const ledger = 'test/e2e/fixtures/ledger'

export type Ledger = Awaited<ReturnType<typeof buildLedger>>

/** Builds a copy of the ledger fixture: a small app whose operations misbehave on request. */
export async function buildLedger(project: TestProject, provider: 'sqlite' | 'postgresql') {
  const createDatabase = async () =>
    provider === 'sqlite'
      ? `file:${join(project.root, '.data', `${randomUUID()}.db`)}`
      : createPostgresDatabase()
  if (provider === 'postgresql') {
    project.edit('schema.prisma', '"sqlite"', '"postgresql"')
    project.write({ 'src/server/jobs.ts': project.read('src/server/jobs.postgresql.ts') })
  }
  await project.migrate('init', { DATABASE_URL: await createDatabase() })
  await project.build()

  // Only a test that starts a mail server sends mail, and it gives the port.
  const mail = { SMTP_HOST: '127.0.0.1' }
  return {
    createDatabase,
    start: (env: Env, ...args: string[]) => project.start({ ...mail, ...env }, { args }),
    /** Starts `node server.js` without waiting for it to listen. The caller sees it end. */
    spawn: (env: Env, ...args: string[]) =>
      startProcess(process.execPath, ['dist/server.js', ...args], {
        cwd: project.root,
        env: { ...mail, PORT: '0', ...env },
      }),
  }
}

export function post(url: string, body: unknown, headers: Record<string, string> = {}) {
  return fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify(body),
  })
}

/** Signs a user up, and gives the id of a session. */
export async function signUpAndLogIn(url: string, username: string, password = 'password123') {
  await post(`${url}/auth/username/signup`, { username, password })
  const response = await post(`${url}/auth/username/login`, { username, password })
  if (!response.ok) throw new Error(`The login was answered with ${response.status}.`)
  return ((await response.json()) as { sessionId: string }).sessionId
}

export async function healthOf(url: string) {
  return (await fetch(`${url}/_app/health`)).status
}

export async function entriesOf(url: string, prefix: string): Promise<string[]> {
  return (await callOperation(url, 'get-entries', { prefix })).json
}

/**
 * Kills the server in the midst of eight streams of two-row transactions. Then reads through
 * `survivor`, and gives the acknowledged writes that are lost and the ones that are half there.
 */
export async function killDuringWrites(server: TestServer, survivor: () => Promise<TestServer>) {
  const acknowledged: string[] = []
  async function write(stream: number) {
    for (let count = 0; count < 1000; count++) {
      const text = `pair ${stream}.${count}`
      const answer = await callOperation(server.url, 'add-pair', { text }).catch(() => undefined)
      if (!answer) return
      if (answer.status !== 200) throw new Error(`A write was answered with ${answer.status}.`)
      if (acknowledged.push(text) === 150) server.child.kill('SIGKILL')
    }
  }
  await Promise.all(Array.from({ length: 8 }, (_, stream) => write(stream)))
  await server.exited

  const { url } = await survivor()
  const [stored, twins] = [await entriesOf(url, 'pair'), await entriesOf(url, 'twin of pair')]
  return {
    acknowledged: acknowledged.length,
    lost: acknowledged.filter((text) => !stored.includes(text)),
    torn: stored.filter((text) => !twins.includes(`twin of ${text}`)),
  }
}
