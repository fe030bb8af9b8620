import { cpSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { launchBrowser } from 'test-support/browser'
import { root as repo } from 'test-support/repo'
import { startSmtpServer } from 'test-support/smtp'
import { afterAll, expect, onTestFinished, test, vi } from 'vitest'
import { createOutside, packedTarballs, slow } from './outside.js'
import { visit } from './visitor.js'

vi.setConfig({ testTimeout: slow })

const tarball = packedTarballs()
const outside = await createOutside()
const browser = await launchBrowser()
afterAll(() => Promise.all([browser.close(), outside.remove()]))

/** Installs a fixture with the tarballs of these packages, and of no others. */
async function install(name: string, peers: string[] = [], { tools = true } = {}) {
  const project = outside.folder(name)
  cpSync(join(import.meta.dirname, 'fixtures', name), project.root, { recursive: true })
  const manifest = JSON.parse(project.read('package.json'))
  for (const it of [name, ...peers]) manifest.dependencies[`@app/${it}`] = `file:${tarball(it)}`
  if (!tools) delete manifest.devDependencies
  project.write({ 'package.json': JSON.stringify(manifest) })
  project.watchScope()
  await project.run('npm install --ignore-scripts')
  expect(readdirSync(project.path('node_modules/@app'))).toEqual([name, ...peers].sort())
  expect(outside.fetchedByName()).toEqual([])
  return project
}

test('the router navigates and prerenders in a plain Vite app', async () => {
  const project = await install('router')
  await project.run('node_modules/.bin/tsc')
  await project.run('npm run build')
  const { url } = await project.serve('node dist/server/server.js')

  expect(await (await fetch(`${url}/shop/about`)).text()).toContain('<h1>About')
  const { page, errors } = await visit(browser, `${url}/shop/`)
  await page.getByRole('link', { name: 'Item', exact: true }).click()
  await page.getByRole('heading', { name: 'Item 1 by date' }).waitFor()
  expect(page.url()).toBe(`${url}/shop/item/1?sortBy=date`)
  expect(errors).toEqual([])
})

test('operations connect a plain Vite app to express', async () => {
  const project = await install('operations')
  await project.run('node_modules/.bin/tsc')
  await project.run('npm run build')
  const { url } = await project.serve('node dist/server/server.js')

  const { page, errors, addTask } = await visit(browser, url)
  await page.getByLabel('Milk (2030)').waitFor()
  await addTask('Bread')
  expect(errors).toEqual([])
})

test('auth logs a user in to a plain express app', async () => {
  // The checkout's copy of Prisma's CLI spares a large install. It generates without an engine.
  const project = await install('auth', ['operations', 'email'], { tools: false })
  await project.run('node "$PRISMA" generate', {
    PRISMA: join(repo, 'node_modules/prisma/build/index.js'),
    PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
  })
  const { url } = await project.serve('node server.js')

  const post = (path: string) =>
    fetch(url + path, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ username: 'ann', password: 'password123' }),
    })
  await post('/auth/username/signup')
  const [cookie] = (await post('/auth/username/login')).headers.getSetCookie()
  const hello = await fetch(`${url}/hello`, { headers: { cookie: cookie!.split(';')[0]! } })
  expect(await hello.json()).toEqual({ hello: 'ann' })
})

test('email sends through SMTP from a plain script', async () => {
  const project = await install('email')
  const smtp = await startSmtpServer()
  onTestFinished(smtp.close)

  expect(await project.run('node send.js', smtp.env)).toContain('Sent to ann@example.com')
  expect((await smtp.nextMailTo('ann@example.com')).subject).toBe('Your order')
})
