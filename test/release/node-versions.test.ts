// One project, followed from `npm install git+file://…` to its deployment. The tests run in order.
import { cpSync } from 'node:fs'
import { launchBrowser } from 'test-support/browser'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { commitWorkingTree } from './git-install.js'
import { createOutside, slow } from '../install/outside.js'
import { visit } from '../install/visitor.js'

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
