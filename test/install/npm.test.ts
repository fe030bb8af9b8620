// A project as `app new` makes it with npm, outside the checkout.
import express from 'express'
import { launchBrowser } from 'test-support/browser'
import { entryPoints, valuesOf } from 'test-support/entry-points'
import { listen } from 'test-support/http'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { createOutside, slow } from './outside.js'
import { copyTodoProject } from './todo-project.js'
import { visit } from './visitor.js'

vi.setConfig({ testTimeout: slow, hookTimeout: slow })

const outside = await createOutside()
const browser = await launchBrowser()
afterAll(() => Promise.all([browser.close(), outside.remove()]))

const project = outside.folder("Team's App")
const app = 'node_modules/.bin/app'

beforeAll(() => copyTodoProject(project))

test('app add installs from vendor/', async () => {
  for (const added of ['jobs', 'realtime', 'storage', 'teams', 'otel'])
    await project.run(`${app} add ${added}`)
  const script = "await import('@app/jobs'); await import('@app/realtime/server')"
  await project.run(`node --input-type=module -e "${script}"`)
  expect(outside.fetchedByName()).toEqual([])
})

describe('in a browser bundle', () => {
  const serverEntries = entryPoints.filter(({ browser }) => browser?.endsWith('server-only.ts'))

  // Plain Vite, with none of the framework's plugins, and imports by name as users write them.
  beforeAll(async () => {
    for (const { specifier, source } of serverEntries) {
      const code = `import { ${valuesOf(source)[0]} as it } from '${specifier}'; window.it = it`
      project.write({ [`plain/${specifier}.html`]: `<script type="module">${code}</script>` })
    }
    const input = serverEntries.map(({ specifier }) => project.path(`plain/${specifier}.html`))
    const config = JSON.stringify({ build: { rolldownOptions: { input } } })
    project.write({ 'plain/vite.config.js': `export default ${config}` })
    await project.run('node_modules/.bin/vite build plain')
  })

  test.each(serverEntries)('$specifier fails with its message', async ({ specifier }) => {
    const { url, close } = await listen(express().use(express.static(project.path('plain/dist'))))
    onTestFinished(close)
    const { errors } = await visit(browser, `${url}/${specifier}.html`)
    const message = `Server code from ${specifier.split('/', 2).join('/')} was imported in the browser`
    await expect.poll(() => errors).toEqual([expect.stringContaining(message)])
  })
})

describe('/runtime is private', () => {
  const runtimes = [...new Set(entryPoints.flatMap((it) => (it.condition ? it.specifier : [])))]
  const sides = ['src/root.tsx', 'src/server/tasks.ts']
  const refusal = (file: string) => `${file} imports @app/core/runtime, which is private`

  function importRuntimeIn(file: string) {
    const text = project.read(file)
    project.write({ [file]: `import '@app/core/runtime'\n${text}` })
    onTestFinished(() => project.write({ [file]: text }))
  }

  test.each(runtimes)('plain Node cannot import %s', async (specifier) => {
    const output = await project.fail(`node --input-type=module -e "import '${specifier}'"`)
    expect(output).toContain('ERR_PACKAGE_PATH_NOT_EXPORTED')
  })

  test("the user's tsc cannot see it", async () => {
    project.write({
      'src/x.ts': runtimes.map((it, i) => `export * as r${i} from '${it}'\n`).join(''),
    })
    onTestFinished(() => project.remove('src/x.ts'))
    const output = await project.fail('node_modules/.bin/tsc')
    for (const it of runtimes) expect(output).toContain(`Cannot find module '${it}'`)
  })

  test.each(sides)('%s cannot import it in development', async (file) => {
    importRuntimeIn(file)
    const dev = await project.serve(`${app} dev`)
    const { page } = await visit(browser, dev.url)
    await page.getByText(refusal(file)).first().waitFor()
    await expect.poll(dev.output).toContain(refusal(file))
    await dev.stop()
  })

  test.each(sides)('%s cannot import it in a build', async (file) => {
    importRuntimeIn(file)
    expect(await project.fail(`${app} build --skip-typecheck`)).toContain(refusal(file))
  })
})
