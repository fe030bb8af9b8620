import { join } from 'node:path'
import { startProcess } from 'test-support/process'
import { createProject } from 'test-support/project'
import { root as repo } from 'test-support/repo'
import { afterAll, beforeAll, expect, test } from 'vitest'

const project = createProject({ from: 'test/install/fixtures/auth' })
// Generating needs no schema engine, but Prisma downloads one unless it is told of a file.
const env = { PORT: '0', CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath }
const node = (...args: string[]) => startProcess(process.execPath, args, { cwd: project.root, env })

let url: string
let server: ReturnType<typeof node>

beforeAll(async () => {
  const { code, output } = await node(join(repo, 'node_modules/prisma/build/index.js'), 'generate')
    .exited
  if (code !== 0) throw new Error(output)
  server = node('server.js')
  url = (await server.waitFor(/http:\S+/))[0]
})

afterAll(async () => {
  await server?.stop()
  await project.remove()
})

const post = (path: string, body: object, headers = {}) =>
  fetch(url + path, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify(body),
  })

test('a user signs up, logs in, is known to routes and operations, and logs out', async () => {
  const ann = { username: 'ann', password: 'password123' }
  expect((await post('/auth/username/signup', ann)).status).toBe(200)
  expect(await (await post('/auth/username/signup', ann)).json()).toMatchObject({
    message: 'This username is already taken',
  })
  const cookie = (await post('/auth/username/login', ann)).headers.getSetCookie()[0]!.split(';')[0]!
  const hello = async () => (await fetch(`${url}/hello`, { headers: { cookie } })).json()
  expect(await hello()).toEqual({ hello: 'ann' })
  expect(await (await post('/operations/get-users', {}, { cookie })).json()).toEqual({
    json: [{ id: 1, username: 'ann' }],
  })

  expect((await post('/auth/logout', {}, { cookie, origin: 'https://evil.example' })).status).toBe(
    403,
  )
  await post('/auth/logout', {}, { cookie })
  expect(await hello()).toEqual({ hello: 'stranger' })
})

test('simultaneous signups and logins all succeed', async () => {
  const statuses = await Promise.all(
    Array.from({ length: 6 }, async (_, i) => {
      const user = { username: `user${i}`, password: 'password123' }
      await post('/auth/username/signup', user)
      return (await post('/auth/username/login', user)).status
    }),
  )
  expect(statuses).toEqual(Array(6).fill(200))
})

test("the limit by address follows express's trust proxy setting", async () => {
  const guess = async (address: string) => {
    const body = { username: crypto.randomUUID(), password: 'x' }
    return (await post('/auth/username/login', body, { 'x-forwarded-for': address })).status
  }
  for (let i = 0; i < 5; i++) await guess('192.0.2.1')
  expect([await guess('192.0.2.1'), await guess('192.0.2.2')]).toEqual([429, 401])
})
