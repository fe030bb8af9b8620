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
  ['/@:name', '/:name', 'include the "@"'],
  ['/:a-:b', '/:a-:b', 'will not match'],
])('the route %s becomes %s', async (path, converted, note) => {
  const { read, listed } = await from(`${app()}${page}route R { path: "${path}", to: P }`)
  expect(read('src/routes.ts')).toContain(`path: '${converted}'`)
  expect(listed).toEqual(note ? [expect.stringMatching(`^main.wasp:3 .*${note}`)] : [])
})

test('routes may share a name until 0.14, and the last keeps it', async () => {
  const routes = `${page}route R { path: "/@:a", to: P }
route R { path: "/b/c", to: P }
route R { path: "/b/c", to: P }
route R2 { path: "/d/e", to: P }`
  const { read, listed } = await from(app('0.13.2') + routes)
  const found = read('src/routes.ts').matchAll(/(\w+): \{\s+path: '(.*?)'/g)
  expect([...found].map(([, name, path]) => `${name} ${path}`)).toEqual([
    'R3 /:a',
    'R /b/c',
    'R2 /d/e',
  ])
  expect(listed.join('\n')).toMatch(/^main.wasp:3 .*now `R3`[^]*^main.wasp:4 .*left out/m)
  await expect(from(app('0.14.0') + routes)).rejects.toThrow('already a route named `R`')
})

test('a route that an earlier one hid is left out, and listed', async () => {
  const { read, listed } = await from(
    `${app()}${page}route A { path: "/:a", to: P }\nroute B { path: "/:b", to: P }`,
  )
  expect(read('src/routes.ts').split('defineRoutes(')[1]).not.toContain('B:')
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
  perform: { fn: ${fn}, executorOptions: { pgBoss: {=json { "priority": 1, "singletonKey": "k", "retentionDays": 1, "expireInMinutes": 2 } json=} } },
  schedule: { cron: "0 0 * * *", executorOptions: { pgBoss: {=json { "tz": "Europe/Oslo", "retryLimit": 3 } json=} } } }`)
  const jobs = read('src/server/jobs.ts')
  expect(jobs).toContain('export const once = job({ retry: 0, handler: f.f })')
  expect(jobs).toMatch(
    /timezone: 'Europe\/Oslo' \},\s+priority: 1,\s+key: 'k',\s+retry: 3,\s+timeoutSeconds: 120,/,
  )
  expect(listed).toEqual([expect.stringContaining("main.wasp:5 pg-boss's option `retentionDays`")])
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

test.each([
  ['route B { path: "/#prices", to: P }', 'a hash or a search string'],
  ['route B { path: "/find?q=:q", to: P }', 'a hash or a search string'],
  [
    `api A { fn: ${fn}, httpRoute: (ALL, "/:a") } api B { fn: ${fn}, httpRoute: (PUT, "/:b") }`,
    '`A` has the same path',
  ],
])('in %s, B was never reached, and is left out', async (declarations, why) => {
  const { read, listed } = await from(`${app()}${page}${declarations}`)
  const file = declarations.startsWith('api') ? 'src/server/apis.ts' : 'src/routes.ts'
  const [served] = read(file).split(/^ {2}defineRoutes\(\{\}\),$/m)
  expect(served).not.toMatch(/\bB\b/)
  expect(listed).toEqual([expect.stringMatching(`^main.wasp:3 \`B\` is left out: .*${why}`)])
})

test.each([
  ['/:code', '/api/:code'],
  ['/:code/stats', '/:code/stats'],
  ['/feed.xml', '/feed.xml'],
])('beside the pages /login and *, the API %s is at %s', async (path, converted) => {
  const { read } = await from(`${app()}${page}route A { path: "/login", to: P }
    route B { path: "*", to: P } api a { fn: ${fn}, httpRoute: (GET, "${path}") }`)
  expect(read('src/server/apis.ts')).toContain(`path: '${converted}'`)
})

test('a relation that a signup fills gives it its foreign key', async () => {
  const team = 'team Team @relation(fields: [teamId], references: [id])\nteamId Int'
  const { read } = await from(
    app('0.13.0', auth(`usernameAndPassword: { userSignupFields: ${fn} }`)) +
      entity('User', team) +
      entity('Team'),
    { 'src/server/f.js': 'export const f = { team: () => ({ create: {} }) }' },
  )
  expect(read('src/server/auth.ts')).toContain('signup: { additionalFields: f.f }')
})

test("a login field gets a column of its own beside the app's of that name in another case", async () => {
  const { read } = await from(app('0.13.0', auth()) + entity('User', 'Username String?'))
  expect(read('schema.prisma')).toMatch(/\n {2}username +String\? +@unique @map\("auth_username"\)/)
})

test('from 0.22 the head was JSX, and becomes HTML', async () => {
  const tags = ["<script src='/a/>.js' />", "<meta httpEquiv='refresh' />", '<style>{css}</style>']
  const { read, listed } = await from(app('0.22.0', `head: ${JSON.stringify(tags)}`))
  expect(read('app.ts')).toMatch(
    /<script src='\/a\/>.js'><\/script>[^]*<meta http-equiv='refresh' \/>/,
  )
  expect(listed).toEqual([expect.stringContaining('main.wasp:1 A tag here has a JSX expression')])
})

test("a model that has the name of one of auth's is listed", async () => {
  const { listed } = await from(
    app('0.11.0', auth()) + entity('User') + entity('AuthSession') + entity('AuthToken'),
  )
  expect(listed).toEqual([expect.stringContaining('Auth needs the name AuthSession')])
})

test('an API gives way to a page at its path', async () => {
  const { read, listed } = await from(`${app()}${page}route R { path: "/a/:id", to: P }
    api get { fn: ${fn}, httpRoute: (GET, "/a/:key") } api post { fn: ${fn}, httpRoute: (POST, "/a/:key") }`)
  expect(read('src/server/apis.ts').match(/path: '.*?'/g)).toEqual([
    "path: '/api/a/:key'",
    "path: '/a/:key'",
  ])
  expect(listed).toEqual([expect.stringContaining('main.wasp:4 The page of `R`')])
})

test("a page that is another file's component gets react-router 5's props", async () => {
  const { read } = await from(`${app()}${page}route R { path: "/", to: P }`, {
    'src/client/Page.jsx': "export { default } from './View'",
    'src/client/View.jsx': 'export default ({ match }) => <p>{match.url}</p>',
  })
  expect(read('src/routes.ts')).toContain('withRouter(m.default)')
})

test('every page has every stylesheet, in order, unless Wasp loaded pages lazily too', async () => {
  const convertAt = (version: string) =>
    from(
      `${app(version, 'client: { rootComponent: import Root from "@client/Root" }')}${page}
      route A { path: "/a", to: P } route B { path: "/b", to: P }`,
      {
        'src/client/Root.jsx': "import './z.css'\nexport default 1",
        'src/client/Page.jsx':
          "import './Part'\nimport './a.css'\nimport('./Late')\nexport default 1",
        'src/client/Part.jsx': "import 'kit/all.css'\nimport './b.module.css'\nimport './gone.css'",
        'src/client/Late.jsx': "import './late.css'",
        ...Object.fromEntries(
          ['z', 'a', 'b.module', 'late'].map((it) => [`src/client/${it}.css`, '']),
        ),
      },
    )
  expect((await convertAt('0.11.0')).read('src/setup.ts').split('\n').slice(1)).toEqual([
    "import './client/z.css'",
    "import 'kit/all.css'",
    "import './client/a.css'",
    '',
  ])
  const { read } = await convertAt('0.22.0')
  expect(() => read('src/setup.ts')).toThrow('ENOENT')
})

test.each([
  ['({ tag }) => tag', 'useQuery(q)', true],
  ['(args) => args.tag', 'q(tag ? { tag } : undefined)', true],
  ['(args) => args.tag', 'useQuery(q, { tag: null })', false],
  ['(args, context) => context', 'useQuery(q)', false],
  ['({ tag } = {}) => tag', 'q()', false],
])('whether %s gets {} for %s: %s', async (handler, use, isWrapped) => {
  const { read } = await from(`${app()}${page}query q { fn: ${fn} }`, {
    'src/server/f.js': `export const f = ${handler}`,
    'src/client/Page.jsx': `import { useQuery } from '@wasp/queries'
      import q from '@wasp/queries/q'\nexport default () => ${use}`,
  })
  expect(read('src/server/operations.ts').includes('withEmptyArgs(f.f)')).toBe(isWrapped)
})

test.each([
  ['(args: null, context: Mine) => 1', true],
  ['(args: null, { user }: { user: Mine }) => 1', true],
  ['(args: null, context: any) => 1', false],
  ['(args: Mine, context) => 1', false],
])('whether %s keeps a context type of its own: %s', async (handler, isWrapped) => {
  const { read } = await from(`${app()}query q { fn: import { g } from "@server/typed.js" }`, {
    'src/server/typed.ts': `export const g = ${handler}`,
  })
  expect(read('src/server/operations.ts').includes('withOwnContext(typed.g)')).toBe(isWrapped)
})

test.each([
  ['0.9.0', '<p>{task.dueAt}</p>', true],
  ['0.9.0', 'new Date(task.dueAt)', false],
  ['0.10.0', '<p>{task.dueAt}</p>', false],
])('whether in %s, %s gets dates as text: %s', async (version, use, isWrapped) => {
  const spec = `${app(version)}${page}${entity('Task', 'dueAt DateTime')}query q { fn: ${fn} }`
  const { read } = await from(spec, { 'src/client/Page.jsx': `export default () => ${use}` })
  expect(read('src/server/operations.ts').includes('withJsonResult(f.f)')).toBe(isWrapped)
})

test.each([
  ['{}', '', true],
  ['{}', 'GOOGLE_CLIENT_ID=1', false],
  [`{ configFn: ${fn} }`, '', false],
])('whether google: %s is optional given "%s": %s', async (method, env, isOptional) => {
  const { read, listed } = await from(app('0.7.0', auth(`google: ${method}`)) + entity('User'), {
    '.env.server': env,
    'src/client/Page.jsx': "import { signInUrl } from '@wasp/auth/helpers/Google'\nuse(signInUrl)",
    'src/server/f.js': 'export const f = () => ({ clientId: process.env.MINE })',
  })
  expect(read('src/server/auth.ts').includes('optional: true')).toBe(isOptional)
  expect(read('src/client/Page.jsx')).toContain(isOptional ? 'compat/optional-login' : '@app/auth')
  expect(listed.join().includes('off until GOOGLE_CLIENT_ID')).toBe(isOptional)
  expect(read('src/server/f.js').includes('clientID:')).toBe(method !== '{}')
})

test('a Decimal reaches the pages as text, as it did until 0.17', async () => {
  const setupAt = async (version: string) => {
    const spec = app(version, `client: { setupFn: ${fn} }`) + entity('Item', 'price Decimal')
    return (await from(spec)).read('src/setup.ts')
  }
  expect(await setupAt('0.16.0')).toMatch(
    /function setup\(\) \{[^]*configureClient\(\{ Decimal: undefined \}\)\s+await own\.f\(\)/,
  )
  expect(await setupAt('0.17.0')).toMatch(/^export \{ f as default \} from \S+\n$/)
})

test.each([
  ["import sdk from 'sdk'", true],
  ["import { remind } from '@wasp/jobs/remind.js'", true],
  ['class Report {}', true],
  ["import fs from 'fs'; import HttpError from '@wasp/core/HttpError.js'", false],
])('a result is made plain if instances are within reach: %s', async (top, isWrapped) => {
  const { read } = await from(
    `${app()}${entity('Item')}query q { fn: ${fn} }
crud items { entity: Item, operations: { get: { overrideFn: ${fn} } } }`,
    {
      'src/server/f.js': `${top}\nexport const f = () => make()`,
    },
  )
  expect(read('src/server/operations.ts').split('handler: withPlainResult(')).toHaveLength(
    isWrapped ? 3 : 1,
  )
})

test.each([
  ['(req as any).user?.id', true],
  ['{ const { user } = req; return user }', true],
  ['{ const { user } = req.body; return context.user }', false],
])('an API that reads the user from its request finds it there: %s', async (body, isWrapped) => {
  const { read } = await from(
    `${app('0.11.0', auth())}${entity('User')}api a { fn: import { h } from "@server/h", httpRoute: (GET, "/a") }`,
    { 'src/server/h.ts': `export const h = (req, res, context) => ${body}` },
  )
  expect(read('src/server/apis.ts').includes('withRequestUser(h.h)')).toBe(isWrapped)
})

test("signup fields that auth now manages are taken out, and the model's are listed", async () => {
  const { read, listed } = await from(
    app('0.14.0', auth(`usernameAndPassword: { userSignupFields: ${fn} }`)) +
      entity('User', 'password String\nisEmailVerified Boolean'),
    { 'src/server/f.js': 'export const f = { password: () => "", isEmailVerified: () => true }' },
  )
  expect(read('src/server/auth.ts')).toContain('additionalFields: withoutManagedFields(f.f)')
  expect(listed).toContainEqual(expect.stringContaining("`User.password` is auth's now"))
  expect(listed).toContainEqual(expect.stringContaining('cannot fill `isEmailVerified`'))
})

test.each([
  ['<iframe src="https://videos.example/1" />', '', 1],
  ['<p />', '', 0],
  ['<a href="https://a.example" />', `head: ["<meta name='referrer' content='origin'>"]`, 1],
])('pages that use other sites still send a referrer: %s', async (element, head, tags) => {
  const { read } = await from(app('0.11.0', head) + page, {
    'src/client/Page.jsx': `export default () => ${element}`,
  })
  expect(read('app.ts').split('<meta name=').length - 1).toBe(tags)
})

test.each([
  [': Q<void, { id: string }> = () => sdk.find()', false],
  [' = (() => sdk.find()) satisfies Q<void, string[]>', false],
  [': Q<void, any> = () => sdk.find()', true],
  [': Q<void> = async (_, context) => ({ rows: await context.entities.Item.findMany() })', false],
  [
    ' = async ({ id }, { user }) => { const row = await prisma.item.create(sdk.make()); return [id, row.id, `${user}`] }',
    false,
  ],
  [' = () => { const found = sdk.find(); return { found } }', true],
  [' = () => { const all = []; all.push(sdk.find()); return all }', true],
  [' = (args) => { args.found = sdk.find(); return args }', true],
  [' = () => { for (const item of sdk.all()) return item }', true],
  [' = () => { sdk.each(() => { return sdk.find() }); return 1 }', false],
])('beside a library, whether the result of `g%s` is made plain: %s', async (rest, isWrapped) => {
  const { read } = await from(`${app('0.23.0')}query q { fn: import { g } from "@server/typed" }`, {
    'src/server/typed.ts': `import sdk from 'sdk'\nimport type { Q } from 'wasp/server/operations'\nsdk.start()\nexport const g${rest}`,
  })
  expect(read('src/server/operations.ts').includes('withPlainResult(')).toBe(isWrapped)
})

test("a list of models is written once: in the handler's type, or else in its definition", async () => {
  const { read } = await from(
    `${app('0.23.0')}${entity('Item')}query typed { fn: import { typed } from "@server/both", entities: [Item] }
    query bare { fn: import { bare } from "@server/both", entities: [Item] }`,
    {
      'src/server/both.ts': `import type { Typed } from 'wasp/server/operations'
        export const typed: Typed<void, 1> = () => 1\nexport const bare = () => 1`,
    },
  )
  expect(read('src/server/both.ts')).toContain("QueryFn<void, 1, 'Item'>")
  expect(read('src/server/operations.ts')).toMatch(
    /typed = query\(\{ handler[^]*bare = query\(\{ entities: \['Item'\]/,
  )
})

test("Wasp's Dummy provider becomes SMTP, whose variables the list names", async () => {
  const { read, listed } = await from(app('0.23.0', 'emailSender: { provider: Dummy }'))
  expect(read('src/server/email.ts')).toContain('provider: smtp()')
  expect(read('package.json')).toContain('"nodemailer"')
  expect(listed).toEqual([expect.stringContaining('set SMTP_HOST')])
})

test('a Prisma set-up function extends our client, and the options of its own are listed', async () => {
  const { read, listed } = await from(app('0.17.0', `db: { prismaSetupFn: ${fn} }`), {
    'src/server/f.js': `import { PrismaClient } from '@prisma/client'
export const f = () => new PrismaClient({ log: ['query'] }).$extends(mine)`,
  })
  expect(read('app.ts')).toContain('plugins: [prismaSetup(f.f)]')
  expect(read('src/server/f.js')).toContain('() => baseClient().$extends(mine)')
  expect(listed).toEqual([expect.stringMatching(/^src\/server\/f.js:2 .*\(`log`\) do not apply/)])
})

test.each([
  ['{ user }: Props', false],
  ['{ onClose }: Props = {}', true],
])(
  'whether a page that takes %s is exempt from the check of its props: %s',
  async (props, isExempt) => {
    const { read } = await from(
      `${app('0.23.0')}page P { component: import { P } from "@src/P" } route R { path: "/", to: P }`,
      { 'src/P.tsx': `export const P = (${props}) => <p />` },
    )
    expect(read('src/routes.ts').includes('asPage(m.P)')).toBe(isExempt)
  },
)

test("an app with a provider of its own keeps that provider's logins, and its users' ids", async () => {
  const { read } = await from(
    `${app('0.23.0', auth(undefined, 'onAuthSucceededRedirectTo: "/in"'))}${entity('User')}api a { fn: ${fn}, httpRoute: (GET, "/a") }`,
    {
      'src/server/f.js': `import { createProviderId, tokenStore } from 'wasp/server/auth'
        export const f = (req, res) => tokenStore.createToken(find(createProviderId('badge', req.id)))`,
    },
  )
  expect(read('src/server/f.js')).toContain('req.id)), res)')
  expect(read('src/server/auth.ts')).toContain("externalAuthEntity: 'SocialLogin'")
  expect(read('src/compat/own-login.server.ts')).toMatch(
    /Number\(authId\)\nconst afterLogin = '\/in'/,
  )
})
