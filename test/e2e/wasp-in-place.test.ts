import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Browser } from 'playwright-core'
import { launchBrowser } from 'test-support/browser'
import { callOperation, createProject } from 'test-support/project'
import { createWaspProject, openPage } from 'test-support/wasp'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'

let browser: Browser
beforeAll(async () => {
  browser = await launchBrowser()
})
afterAll(() => browser.close())

const options = { timeout: 240_000 }

test(
  'app dev runs a 0.7 project as it is, and follows each save of main.wasp',
  options,
  async () => {
    const project = await createWaspProject('0.7')
    onTestFinished(project.remove)
    const env = { DATABASE_URL: project.databaseUrl }
    await project.migrate('unused', env)
    const server = await project.dev(env)

    const { page, errors, sees, logIn } = await openPage(browser, server.url)
    await logIn('Username', 'ann', 'password123')
    await page.getByRole('link', { name: 'Middlemarch' }).click()
    await sees('MIDDLEMARCH, added in 2022')
    expect(errors).toEqual([])
    expect(server.output()).not.toMatch(/error|failed/i)
    expect(existsSync(join(project.root, 'app.ts'))).toBe(false)

    for (const path of [
      'main.wasp',
      '.app/wasp/operations.ts',
      '.app/wasp/compat/config.server.ts',
    ]) {
      expect([path, (await fetch(`${server.url}/${path}`)).status]).toEqual([path, 404])
    }

    project.write({
      'src/server/count.js': 'export const count = (_, { entities }) => entities.Book.count()',
    })
    const added =
      'query countBooks { fn: import { cuont } from "@server/count", entities: [Book] }\n'
    const line = project.read('main.wasp').split('\n').length
    project.write({ 'main.wasp': project.read('main.wasp') + added })
    await server.waitFor(
      new RegExp(`main\\.wasp:${line}:24: .*\`cuont\`[^]*Did you mean \`count\``),
    )

    project.edit('main.wasp', 'cuont', 'count')
    await expect
      .poll(() => callOperation(server.url, 'count-books').catch(() => undefined))
      .toEqual({ status: 200, json: 1 })

    project.edit('main.wasp', 'path: "/signup"', 'path: "/join"')
    await expect.poll(() => project.read('.app/wasp/routes.ts')).toContain("'/join'")
    const visitor = await openPage(browser, `${server.url}/join`)
    await visitor.sees('Create account')
  },
)

test('app build builds a 0.16 project as it is, and its users carry over', options, async () => {
  const project = await createWaspProject('0.16')
  onTestFinished(project.remove)
  const env = {
    DATABASE_URL: project.databaseUrl,
    GITHUB_CLIENT_ID: 'id',
    GITHUB_CLIENT_SECRET: 'secret',
  }
  expect((await project.migrate('unused', env)).output).toMatch(/Applied \d+_from_wasp/)
  expect((await project.build()).output).toContain('Types are not checked')

  const { page, errors, click, sees, logIn } = await openPage(
    browser,
    (await project.start(env)).url,
  )
  await logIn('Username', 'CHEFANN', 'password123')
  await click('Add toast')
  await sees('Toast by chefann')
  await sees('Recipe box, second edition')
  const color = await page.locator('header').evaluate((header) => getComputedStyle(header).color)
  expect(color).toBe('rgb(217, 59, 43)')
  expect(errors).toEqual([])
})

test(
  'app dev follows every file of a TypeScript spec, and serves none of the spec',
  options,
  async () => {
    const project = createProject({
      files: {
        'package.json': '{ "type": "module" }',
        'schema.prisma': 'datasource db {\n provider = "sqlite"\n}',
        'main.wasp.ts': `import { app } from '@wasp.sh/spec'
        import { spec } from './src/greet.wasp'
        export default app({ name: 'a', title: 'A', wasp: { version: '^0.25.0' }, spec })`,
        'src/greet.wasp.ts': `import { api, page, route } from '@wasp.sh/spec'
        import { greet } from './greet' with { type: 'ref' }
        import Page from './Page' with { type: 'ref' }
        import { path } from './paths'
        export const spec = [api('GET', path, greet), route('Home', '/', page(Page))]`,
        'src/greet.ts': "export const greet = (_req, res) => res.send('Hello')",
        'src/paths.ts': "export const path = '/hi.txt'",
        'src/Page.tsx': "import { path } from './paths'\nexport default () => <p>{path}</p>",
      },
    })
    onTestFinished(project.remove)
    const server = await project.dev()
    const get = (path: string) => fetch(server.url + path)
    expect(await (await get('/hi.txt')).text()).toBe('Hello')
    for (const [path, status] of [
      ['/main.wasp.ts', 404],
      ['/src/greet.wasp.ts', 404],
      ['/src/paths.ts', 200],
    ] as const) {
      expect([path, (await get(path)).status]).toEqual([path, status])
    }

    project.write({ 'src/paths.ts': "\nexport const path = missing('/hello.txt')" })
    await server.waitFor(/src\/paths\.ts:2:1: The spec threw: missing is not defined/)
    project.edit('src/paths.ts', 'missing', '')
    await expect.poll(async () => (await get('/hello.txt')).text()).toBe('Hello')
  },
)
