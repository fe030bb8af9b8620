import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'

/** Loads the files twice, as `app dev` does after an edit, and gives the warnings. */
async function warningsFor(files: Record<string, string | Uint8Array>) {
  const root = mkdtempSync(join(tmpdir(), 'app-env-'))
  for (const [name, content] of Object.entries(files)) writeFileSync(join(root, name), content)
  vi.resetModules()
  vi.stubEnv('DATABASE_URL', undefined)
  const { loadServerEnv } = await import('./load.js')
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true)
  onTestFinished(() => {
    rmSync(root, { recursive: true })
    loadServerEnv(root)
    write.mockRestore()
    vi.unstubAllEnvs()
  })
  loadServerEnv(root)
  loadServerEnv(root)
  return write.mock.calls.map(([text]) => String(text))
}

const url = 'DATABASE_URL="postgresql://ann:hunter2@db/shop"\r\n'

test.each([
  ['.env', url],
  ['.env', Buffer.from(`\uFEFF${url}`, 'utf16le')],
  ['.env.local', `\uFEFFexport ${url}not a variable`],
  ['.env.server.txt', url],
])('says that %s is not read, without the value', async (file, content) => {
  const warnings = await warningsFor({ [file]: content, '.env.server': 'OTHER=1' })
  expect(warnings).toEqual([
    expect.stringContaining(`${file} is not read, so the app does not get DATABASE_URL, and the`),
  ])
  expect(warnings[0]).not.toContain('hunter2')
  expect(process.env.DATABASE_URL).toBeUndefined()
})

test('names any variable of .env while there is no .env.server', async () => {
  expect(await warningsFor({ '.env': 'PAGE_SIZE=5' })).toEqual([expect.stringMatching(/PAGE_SIZE/)])
})

test('is silent about a .env that other tools read', async () => {
  const files = {
    '.env': `${url}POSTGRES_PASSWORD=x\nREACT_APP_A=1`,
    '.env.server': url,
    '.env.client': 'REACT_APP_A=1',
  }
  expect(await warningsFor(files)).toEqual([])
})

test.each(['file:${DIR}/app.db', '"file:${NOWHERE:-x}/app.db"', 'file:$DIR/app.db'])(
  'says that %s is not expanded',
  async (value) => {
    expect(await warningsFor({ '.env.server': `DIR=data\nDATABASE_URL=${value}` })).toEqual([
      expect.stringContaining('.env.server:2: DATABASE_URL refers to another variable'),
    ])
  },
)

test('takes a $ in a password or in single quotes as meant', async () => {
  expect(await warningsFor({ '.env.server': "A=pa$sword$1\nB='${A}'" })).toEqual([])
})
