import { expect, test } from 'vitest'
import { app, auth, compile, entity, mistakesIn } from '../../test/project.js'

const sources = {
  'src/client/Main.jsx': 'export default () => null',
  'src/server/f.js': 'export const f = 1',
}
const page = 'component: import Main from "@client/Main"'
const fn = 'import { f } from "@server/f"'

test('every mistake is reported in one run, each with a suggestion', () => {
  const spec = `app Demo { title: 1, db: { system: Postgresql } }
qeury a { fn: ${fn} }
query b { fn: ${fn}, entities: [Tsak, "Task"], auth: true, auth: false }
route Home { path: "/", too: Main }
page Main { authRequired: true }
api c { fn: ${fn}, httpRoute: (GET) }
job d { executor: PgBoss, perform: { fn: ${fn} }, schedule: { cron: "", args: {=json { a } json=} } }
entity Task {=psl
  name Strnig
psl=}
entity Task {=psl id Int @id psl=}
app Second { title: "" }`
  expect(mistakesIn({ 'main.wasp': spec, ...sources })).toEqual([
    '1:19 `Demo.title` must be a string, not a number. Write it like `"text"`.',
    '1:36 `Demo.db.system` cannot be `Postgresql`. Did you mean `PostgreSQL`?',
    '2:1 `qeury` is not a kind of declaration. Did you mean `query`?',
    '3:57 There is no entity named `Tsak`. Did you mean `Task`?',
    '3:63 `b.entities[1]` must be a name, not a string. Remove the quotes.',
    '3:84 `b` has `auth` twice. Remove one of them.',
    '4:25 `Home` has no key `too`. Did you mean `to`?',
    '5:11 `Main` lacks `component`. Add `component`.',
    '6:55 `c.httpRoute` takes two values. Write it like `(GET, "/path")`.',
    '7:112 This is not valid JSON. JSON needs double quotes around keys, and has no comments or trailing commas.',
    '11:8 There is already an entity named `Task`. Rename or remove one of them.',
    '12:1 A file has only one `app`. Merge this one into the first.',
  ])
})

test('a syntax error does not hide the other mistakes, nor cause false ones', () => {
  const spec = `${app()}page Main { ${page}\nroute R { path: "/", to: Main, colour: 1 }`
  expect(mistakesIn({ 'main.wasp': spec, ...sources })).toEqual([
    '2:11 This `{` is never closed. Add `}`.',
    '3:32 `R` has no key `colour`. Use one of: path, to, lazy, prerender.',
  ])
})

test.each([
  ['', '1:1 This file has no `app` declaration.'],
  [
    `${app()}page P { ${page}, authRequired: true }`,
    '2:54 `P` needs a login, but the app has no auth.',
  ],
  [app('0.11.0', auth('')) + entity('User'), 'Auth has no usable method.'],
  [
    app('0.11.0', 'client: { baseDir: "shop" }'),
    '`baseDir` must start with a slash. Write "/shop".',
  ],
  [app('0.11.0', 'constructor: 1'), '`Demo` has no key `constructor`.'],
  [
    app('0.11.0', auth('google: { __proto__: 1 }')) + entity('User'),
    'has no key `__proto__`. Use one of: configFn,',
  ],
  [
    `${app()}query a { fn: ${fn} }\naction a { fn: ${fn} }`,
    '3:8 The action `a` and the query `a` would share /operations/a.',
  ],
  [
    `${app()}entity A {=psl\n  id Int @id\n  b  Strnig\npsl=}`,
    '4:6 `A.b` has the unknown type `Strnig`. Did you mean `String`?',
  ],
  [`${app()}entity A {=psl b Int psl=}`, '2:10 The entity `A` has no id.'],
])('%j is refused', (spec, mistake) => {
  expect(mistakesIn({ 'main.wasp': spec, ...sources })).toEqual([expect.stringContaining(mistake)])
})

test('references go forward, and kinds do not share their names', () => {
  const spec = `route Task { path: "/", to: Task } page Task { ${page} }
    query Task { fn: ${fn}, entities: [Task] } ${entity('Task')} ${app()}`
  const { files } = compile({ 'main.wasp': spec, ...sources })
  expect(files.get('.app/wasp/routes.ts')).toContain(
    "Task: { path: '/', page: () => import('../../src/client/Main') }",
  )
  expect(files.get('.app/wasp/operations.ts')).toContain(
    "export const Task = query({ entities: ['Task'], handler: f.f })",
  )
})

test('the earliest forms are read', () => {
  const { files } = compile({
    'ext/Main.js': 'export default () => null',
    'main.wasp': `app Old { title: "Old" }
      auth { userEntity: User, methods: [EmailAndPassword], onAuthFailedRedirectTo: "/login" }
      db { system: PostgreSQL }
      dependencies {=json "left-pad": "1.3.0" json=}
      route "/" -> page Main
      route "/again" -> page Main
      page Main { component: import Main from "@ext/Main.js" }
      ${entity('User')}`,
  })
  expect(files.get('.app/wasp/routes.ts')).toMatch(
    /MainRoute: \{ path: '\/',[^]*MainRoute2: \{ path: '\/again'/,
  )
  expect(files.get('.app/wasp/auth.ts')).toContain('methods: { usernameAndPassword: {} }')
  expect(files.get('.app/wasp/schema.prisma')).toContain('provider = "postgresql"')
})

test('entities come from schema.prisma, whose settings are brought up to Prisma 7', () => {
  const { files } = compile({
    ...sources,
    'main.wasp': `${app('0.16.0')}query q { fn: ${fn}, entities: [Note] }`,
    'schema.prisma': `datasource db {\n provider = "postgresql"\n url = env("DATABASE_URL")\n extensions = [vector]\n}
      generator client {\n provider = "prisma-client-js"\n previewFeatures = ["postgresqlExtensions", "jsonProtocol"]\n}
      // model Old {}
      model Note {\n id Int @id\n body Json @default("{}") // a } here\n}`,
  })
  expect(files.get('.app/wasp/schema.prisma')).toBe(`datasource db {
  provider = "postgresql"
  extensions = [vector]
}

generator client {
  provider = "prisma-client"
  previewFeatures = ["postgresqlExtensions"]
}

// model Old {}
model Note {
  id   Int  @id
  body Json @default("{}") // a } here
}
`)
})
