import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { launchBrowser } from 'test-support/browser'
import { startProcess } from 'test-support/process'
import { createProject } from 'test-support/project'
import { root as repo } from 'test-support/repo'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'

const project = createProject({ from: 'test/install/fixtures/operations' })
const node = (...args: string[]) =>
  startProcess(process.execPath, args, { cwd: project.root, env: { PORT: '0' } })
const vite = (...args: string[]) =>
  node(join(repo, 'node_modules/vite/bin/vite.js'), 'build', ...args).exited

let url: string
let server: ReturnType<typeof node>
let browser: Awaited<ReturnType<typeof launchBrowser>>

const extras = {
  'server/extras.ts': `import { once } from 'node:events'
    import { action, query, stream } from '@app/operations/server'
    import { z } from 'zod'
    export const talk = stream({
      async *handler(_args: void, { signal }) {
        try {
          yield 'Hello'
          await once(signal, 'abort')
        } finally {
          console.log('The stream ended.')
        }
      },
    })
    export const attach = action({
      files: { maxBytes: 1000 },
      input: z.file(),
      handler: async (file) => console.log(\`Got \${file.name}: \${await file.text()}\`),
    })
    export const double = query({
      http: { method: 'GET', path: '/api/double/:n' },
      input: z.object({ n: z.int() }),
      handler: ({ n }) => n * 2,
    })`,
  'src/extras.tsx': `import { createClient, useStream, useUpload } from '@app/operations'
    import type * as extras from '../server/extras'
    const api = createClient<typeof extras>()
    export function Extras() {
      const { start, cancel, values, status, isActive } = useStream(api.talk)
      const attach = useUpload(api.attach)
      return <aside>
        <button onClick={isActive ? cancel : () => start()}>Talk: {status} {values}</button>
        <input type="file" aria-label="File" onChange={({ target }) => attach(target.files![0]!)} />
        <output>{attach.error?.statusCode ?? \`Sent \${attach.progress}\`}</output>
      </aside>
    }`,
}

beforeAll(async () => {
  project.write(extras)
  project.edit('server/tasks.ts', 'const tasks =', "export * from './extras'\nconst tasks =")
  project.edit('src/main.tsx', 'const api =', "import { Extras } from './extras'\nconst api =")
  project.edit('src/main.tsx', '<Tasks />', '<Tasks /><Extras />')
  for (const args of ['--outDir dist/client', '--ssr server/server.ts --outDir dist/server']) {
    const { code, output } = await vite(...args.split(' '))
    if (code !== 0) throw new Error(output)
  }
  server = node('dist/server/server.js')
  url = (await server.waitFor(/http:\S+/))[0]
  browser = await launchBrowser()
})

afterAll(async () => {
  await Promise.all([server?.stop(), browser?.close()])
  await project.remove()
})

async function open() {
  const page = await browser.newPage()
  const errors: string[] = []
  page.on('pageerror', (error) => errors.push(error.message))
  onTestFinished(() => page.close())
  await page.goto(url)
  await page.getByLabel('Milk (2030)').waitFor()
  return { page, errors, alert: () => page.getByRole('alert').textContent() }
}

test('an action refreshes the list, and invalid input is reported', async () => {
  const { page, errors, alert } = await open()
  await page.getByText('Add').click()
  await expect.poll(alert).not.toBe('')
  await page.getByLabel('New task').fill('Bread')
  await page.getByText('Add').click()
  await page.getByLabel('Bread').check()
  await expect.poll(alert).toBe('')
  expect(errors).toEqual([])
})

test('a toggle shows before the server answers, and is undone when it refuses', async () => {
  const { page, errors, alert } = await open()
  let release!: () => void
  const released = new Promise<void>((resolve) => (release = resolve))
  await page.route('**/set-done', (route) => released.then(() => route.continue()))
  // `check` fails unless the box is ticked as soon as the click has been handled.
  await page.getByLabel('Milk').check()
  release()
  await expect.poll(alert).toBe('The shop is closed')
  await expect.poll(() => page.getByLabel('Milk').isChecked()).toBe(false)
  expect(errors).toEqual([])
})

test('a stream ends on the server when it is cancelled, and when its tab closes', async () => {
  const { page, errors } = await open()
  const ends = () => server.output().split('The stream ended.').length - 1
  await page.getByText('Talk: idle').click()
  await page.getByText('Talk: streaming Hello').click()
  await expect.poll(ends).toBe(1)
  await page.getByText('Talk: cancelled Hello').click()
  await page.getByText('Talk: streaming Hello').waitFor()
  await page.close()
  await expect.poll(ends).toBe(2)
  expect([errors, server.output()]).toEqual([[], expect.not.stringContaining('failed')])
})

test('a file is uploaded with progress, and a REST route answers', async () => {
  const { page, errors } = await open()
  const choose = (text: string) =>
    page
      .getByLabel('File')
      .setInputFiles({ name: 'é "ü".pdf', mimeType: 'application/pdf', buffer: Buffer.from(text) })
  const shown = () => page.getByRole('status').textContent()
  await choose('some text')
  await server.waitFor(/Got é "ü"\.pdf: some text/)
  await expect.poll(shown).toBe('Sent 1')
  await choose('x'.repeat(1001))
  await expect.poll(shown).toBe('413')
  expect(await (await page.goto(`${url}/api/double/21`))!.json()).toBe(42)
  expect(errors).toEqual([])
})

test("the browser's bundle has none of the server's code", () => {
  const files = readdirSync(join(project.root, 'dist/client/assets'))
  const bundle = files.map((file) => project.read(`dist/client/assets/${file}`)).join()
  expect(bundle).toContain('x-app-writes')
  expect(bundle).not.toContain('The shop is closed')
})
