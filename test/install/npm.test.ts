// One project, followed from `npm install git+file://…` to its deployment. The tests run in order.
import { cpSync } from 'node:fs'
import express from 'express'
import { launchBrowser } from 'test-support/browser'
import { entryPoints, valuesOf } from 'test-support/entry-points'
import { listen } from 'test-support/http'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { commitWorkingTree } from './git-install.js'
import { createOutside, slow } from './outside.js'
import { visit } from './visitor.js'

vi.setConfig({ testTimeout: slow, hookTimeout: slow })

const nodeVersions = ['20.19.0', '22', '24']
const outside = await createOutside()
const browser = await launchBrowser()
afterAll(() => Promise.all([browser.close(), outside.remove()]))

const name = "Team's App"
const project = outside.folder(name)
const nodeBin = (version: string) => outside.folder(version).path('node_modules/node/bin')
const app = 'node_modules/.bin/app'
let advice: string

beforeAll(async () => {
  const [clone, empty] = [outside.folder('clone'), outside.folder('empty')]
  const url = await commitWorkingTree(clone)
  empty.write({ 'package.json': '{}' })
  await empty.run(`npm install ${url}`)
  advice = await empty.run(`npx --no app new "../${name}" --template todo --skip-install`)
  clone.remove()
  empty.remove()

  project.watchScope()
  await project.run('npm install --ignore-scripts=false')
})

test('app new works from a git install, and the project outlives it', async () => {
  expect(advice).toContain(`  cd "${project.root}"\n  npm install\n  npm run dev\n`)
  expect(JSON.parse(project.read('package.json')).name).toBe('teams-app')
  expect(project.read('.gitignore')).toContain('.env.server')
  expect(outside.fetchedByName()).toEqual([])

  const dev = await project.serve('npm run dev')
  const { signUp, addTask, errors } = await visit(browser, dev.url)
  await signUp({ Username: 'ann' })
  await addTask('Milk')
  expect(errors).toEqual([])
  await dev.stop()
})

test('app add installs from vendor/', async () => {
  for (const added of ['jobs', 'realtime']) await project.run(`${app} add ${added}`)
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

describe('each version of Node', () => {
  test.each(nodeVersions)('%s installs and builds the project', async (version) => {
    const tool = outside.folder(version)
    tool.write({ 'package.json': '{ "allowScripts": { "node": true } }' })
    await tool.run(`npm install --ignore-scripts=false node@${version}`)
    const onNode = outside.folder(name, [nodeBin(version)])
    expect(await onNode.run('node --version')).toMatch(new RegExp(`^v${version}`))

    await onNode.run('npm install')
    // TypeScript is a native program, so one check does for every version.
    await onNode.run(`${app} build ${version === nodeVersions[0] ? '' : '--skip-typecheck'}`)
    cpSync(project.path('dist'), tool.path('dist'), { recursive: true })
  })

  test.each(nodeVersions)('%s runs dist/ with the project gone', async (version) => {
    if (project.has('.')) project.remove()
    const dist = outside.folder(`${version}/dist`, [nodeBin(version)])
    // The Dockerfile's own steps.
    const dockerfile = dist.read('Dockerfile')
    await dist.run(/^RUN (npm .*)/m.exec(dockerfile)![1]!)
    const command = JSON.parse(/^CMD (.*)/m.exec(dockerfile)![1]!).join(' ')
    const server = await dist.serve(command, { DATABASE_URL: `file:${dist.path('../app.db')}` })

    const { signUp, addTask, errors } = await visit(browser, server.url)
    await signUp({ Username: 'ann' })
    await addTask('Milk')
    expect(errors).toEqual([])
    expect((await server.stop()).code).toBe(0)
  })
})
