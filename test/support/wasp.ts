import { cpSync, mkdirSync, rmSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { migrateDeploy } from '@app/db/migrate'
import Database from 'libsql'
import pg from 'pg'
import type { Browser } from 'playwright-core'
import { createPostgresDatabase } from './postgres.js'
import { createProject, type TestProject } from './project.js'
import { root as repo } from './repo.js'

/** Copies a Wasp fixture, and gives it the database that Wasp would have left, with its rows. */
export async function createWaspProject(version: string) {
  const project = createProject({ name: "Team's App" })
  cpSync(join(repo, `test/e2e/fixtures/wasp-${version}`), project.root, { recursive: true })
  const rows = project.read('rows.sql')
  rmSync(join(project.root, 'rows.sql'))
  const isPostgres = project.read('migrations/migration_lock.toml').includes('postgresql')
  const draft = `file:${join(dirname(project.root), 'draft.db')}`
  const url = isPostgres ? await createPostgresDatabase() : draft
  await migrateDeploy({ url, dir: join(project.root, 'migrations') })
  await runSql(url, rows)
  const file = join(project.root, '.wasp/out/db/dev.db')
  mkdirSync(dirname(file), { recursive: true })
  // A copy, because libsql keeps a closed database's files open until it is garbage-collected.
  if (!isPostgres) await runSql(draft, `VACUUM INTO '${file.replaceAll("'", "''")}';`)
  addPackages(project)
  return { ...project, databaseUrl: isPostgres ? url : `file:${file}` }
}

/** Runs `app import` on it. The result finds the repository's packages, so nothing is installed. */
export async function importWaspProject(original: { root: string }) {
  const project = createProject()
  const result = await project.run(['import', original.root, '.', '--skip-install'])
  if (result.code !== 0) throw new Error(`app import failed:\n${result.output}`)
  addPackages(project)
  const isOn18 = JSON.parse(project.read('package.json')).dependencies.react.startsWith('^18')
  for (const name of isOn18 ? ['react', 'react-dom'] : []) {
    link(dirname(project.root), name, join('packages/wasp/node_modules', name))
  }
  return { ...project, report: result.stdout }
}

/** Tailwind 3, where the repository's own is 4, and a library that was compiled to CommonJS. */
function addPackages({ root, write }: TestProject) {
  link(dirname(root), 'tailwindcss', 'node_modules/tailwindcss3')
  write({
    '../node_modules/shout/package.json': '{ "name": "shout", "version": "1.0.0" }',
    '../node_modules/shout/index.js':
      'exports.__esModule = true\nexports.default = (text) => text.toUpperCase()',
  })
}

function link(folder: string, name: string, target: string) {
  mkdirSync(join(folder, 'node_modules'), { recursive: true })
  symlinkSync(join(repo, target), join(folder, 'node_modules', name), 'junction')
}

export function runSql(url: string, script: string) {
  return withClient<unknown>(
    url,
    (sqlite) => sqlite.exec(script),
    (postgres) => postgres.query(script),
  )
}

/** Each row as a list of its values. */
export function selectRows(url: string, text: string) {
  return withClient<unknown[]>(
    url,
    (sqlite) => sqlite.prepare(text).raw().all(),
    async (postgres) => (await postgres.query({ text, rowMode: 'array' })).rows,
  )
}

async function withClient<T>(
  url: string,
  onSqlite: (client: Database.Database) => T,
  onPostgres: (client: pg.Client) => Promise<T>,
) {
  if (!url.startsWith('file:')) {
    const client = new pg.Client({ connectionString: url })
    await client.connect()
    return onPostgres(client).finally(() => client.end())
  }
  const client = new Database(url.slice('file:'.length))
  try {
    return onSqlite(client)
  } finally {
    client.close()
  }
}

/** A new browser context that stays on this machine. `errors` collects what its page throws. */
export async function openPage(browser: Browser, url: string) {
  const context = await browser.newContext()
  await context.route(
    ({ hostname }) => !/^(127\.0\.0\.1|localhost)$/.test(hostname),
    (route) => route.abort(),
  )
  const page = await context.newPage()
  const errors: string[] = []
  page.on('pageerror', (error) => errors.push(error.message))
  await page.goto(url)
  return {
    page,
    errors,
    click: (name: string) => page.getByRole('button', { name, exact: true }).click(),
    sees: (text: string) => page.getByText(text, { exact: true }).waitFor(),
    /** Answers the consent page of test-support/oauth. */
    async consentAs(account: string) {
      await page.getByLabel('Account').fill(account)
      await page.getByRole('button', { name: 'Allow' }).click()
    },
    async logIn(label: string, name: string, password: string) {
      await page.getByLabel(label).fill(name)
      await page.getByLabel('Password', { exact: true }).fill(password)
      await page.getByRole('button', { name: 'Log in' }).click()
    },
  }
}
