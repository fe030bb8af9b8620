import { expect, test } from 'vitest'
import { app, auth, convert, entity } from '../../test/project.js'

const sources = {
  'src/client/Page.jsx': 'export default () => null',
  'src/server/f.js': 'export const f = 1',
  'src/server/g.js': 'export const f = 2',
}
const fn = 'import { f } from "@server/f"'
const page = 'page P { component: import P from "@client/Page" }\n'
const from = (spec: string, files = {}) => convert({ 'main.wasp': spec, ...sources, ...files })

test.each([
  ['*', '/*', undefined],
  ['about', '/about', undefined],
  ['/a/:id?', '/a/:id?', undefined],
  ['/a/:id(\\\\d+)', '/a/:id', 'no patterns in params'],
  ['/files/:path*', '/files/*', 'no patterns in params'],
  ['/crud/:id', '/pages/crud/:id', 'Update the links'],
  ['/@:name', '/@:name', 'will not match'],
])('the route %s becomes %s', async (path, converted, note) => {
  const { read, listed } = await from(`${app()}${page}route R { path: "${path}", to: P }`)
  expect(read('src/routes.ts')).toContain(`path: '${converted}'`)
  expect(listed).toEqual(note ? [expect.stringMatching(`^main.wasp:3 .*${note}`)] : [])
})

test('a route that an earlier one hid is left out, and listed', async () => {
  const { read, listed } = await from(
    `${app()}${page}route A { path: "/:a", to: P }\nroute B { path: "/:b", to: P }`,
  )
  expect(read('src/routes.ts')).not.toContain('B:')
  expect(listed).toEqual([expect.stringContaining('main.wasp:4 `B` is left out')])
})

test.each([
  ['/a/:id?', '/a{/:id}', 0],
  ['/files/*', '/files/{*rest}', 1],
  ['/crud/export', '/api/crud/export', 1],
])('the API path %s becomes %s', async (path, converted, notes) => {
  const { read, listed } = await from(`${app()}api a { fn: ${fn}, httpRoute: (GET, "${path}") }`)
  expect(read('src/server/apis.ts')).toContain(`path: '${converted}'`)
  expect(listed).toHaveLength(notes)
})

test("a job keeps Wasp's retries, and an option with no counterpart is listed", async () => {
  const { read, listed } = await from(`${app('0.11.0', 'db: { system: PostgreSQL }')}
job once { executor: PgBoss, perform: { fn: ${fn} } }
job nightly { executor: PgBoss,
  perform: { fn: ${fn}, executorOptions: { pgBoss: {=json { "priority": 1, "expireInMinutes": 2 } json=} } },
  schedule: { cron: "0 0 * * *", executorOptions: { pgBoss: {=json { "tz": "Europe/Oslo", "retryLimit": 3 } json=} } } }`)
  const jobs = read('src/server/jobs.ts')
  expect(jobs).toContain('export const once = job({ retry: 0, handler: f.f })')
  expect(jobs).toMatch(/timezone: 'Europe\/Oslo' \},\s+retry: 3,\s+timeoutSeconds: 120,/)
  expect(listed).toEqual([expect.stringContaining("main.wasp:5 pg-boss's option `priority`")])
})

test('a crud keeps who may call each part', async () => {
  const { read } =
    await from(`${app('0.11.8', auth())}${entity('User')}${entity('Tip', 'text String')}
    crud tips { entity: Tip, operations: { get: { isPublic: true }, update: {} } }`)
  const operations = read('src/server/operations.ts')
  expect(operations).toContain("get: { where: 'all', authRequired: false }")
  expect(operations).toContain("update: { where: 'all', fields: ['text'] }")
})

test('a crud names an id that is not `id`', async () => {
  const tag = 'entity Tag {=psl name String @id psl=}'
  const { read } = await from(`${app()}${tag} crud tags { entity: Tag, operations: { get: {} } }`)
  expect(read('src/server/operations.ts')).toContain("crud('Tag', { key: 'name', get: {")
})

test('two seeds of one name both stay, and a Prisma set-up function is listed', async () => {
  const { read, listed } = await from(
    app('0.17.0', `db: { seeds: [${fn}, import { f } from "@server/g"], prismaSetupFn: ${fn} }`),
  )
  expect(read('app.ts')).toContain('seeds: { f: f.f, gF: g.f }')
  expect(listed).toEqual([expect.stringContaining('main.wasp:1 `f` is not run')])
})

test('a required field is taken from a signup only where Wasp took it', async () => {
  const user = entity('User', 'username String @unique\npassword String\nrole String\nbio String?')
  const old = await from(app('0.10.0', auth()) + user)
  expect(old.read('src/server/auth.ts')).toContain(
    'additionalFields: { role: (data) => data.role }',
  )
  const recent = await from(app('0.11.8', auth()) + user)
  expect(recent.read('src/server/auth.ts')).toContain(
    "role: () => Promise.reject(new Error('Signing up is not open'))",
  )
  expect(recent.listed).toEqual([expect.stringContaining('signups are refused, as they were')])
})
