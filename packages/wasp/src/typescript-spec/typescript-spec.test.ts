import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { convert, writeProject, type Files } from '../../test/project.js'
import { compileWasp, type WaspError } from '../index.js'
import { evaluateSpec } from './evaluate.js'

const slow = { timeout: 120_000 }
const neverRun = "throw new Error('A referenced module was run')\n"
const sources = {
  'schema.prisma': `datasource db {\n provider = "postgresql"\n}
    model User {\n id Int @id\n}\nmodel Note {\n id Int @id\n}`,
  'src/Home.tsx': `${neverRun}export default () => <p />\nexport const Post = () => <p />`,
  'src/notes/code.ts': `${neverRun}export const list = 1, add = 2, feed = 3, tidy = 4, open = 5, fields = {}`,
}
const top = `import { app, page, query, route } from '@wasp.sh/spec'
import Home from './src/Home' with { type: 'ref' }\n`
const spec = (items: string) =>
  `export default app({ name: 'a', title: 'A', wasp: { version: '^0.25.0' }, spec: [${items}] })`

function mistakesIn(files: Files) {
  try {
    compileWasp(writeProject({ ...sources, ...files }), 'main.wasp.ts')
  } catch (error) {
    const { diagnostics } = error as WaspError
    if (!diagnostics) throw error
    return diagnostics.map((it) => `${it.file}:${it.line} ${it.message} ${it.suggestion}`)
  }
  throw new Error('The spec was accepted.')
}

test('the function style, computed across files, gives what main.wasp would', slow, async () => {
  const inTypeScript = await convert({
    ...sources,
    'tsconfig.src.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } } // c',
    'site.json': '{ "title": "Notes" }',
    'src/limits.ts': "export enum Retry { Limit = 3 }\nexport const prefix: string = '/v1'",
    'main.wasp.ts': `import { app, page, ref, route, Spec, type Auth } from "@wasp.sh/spec"
      import { readdirSync } from 'node:fs'
      import site from './site.json'
      import { notes } from './src/notes/notes.wasp'
      const home = page(Start)
      import Start from './src/Home.js' with { type: "ref" }
      import { fields } from './src/notes/code' with { type: "ref" }
      const unused: Auth['methods']['google'] = { userSignupFields: fields }
      const { slugs } = await Promise.resolve({ slugs: ['a', 'b'] })
      const [file] = readdirSync(new URL('./src', import.meta.url)).filter((it) => it.endsWith('x'))
      const pages: Spec = [
        route('HomeRoute', '/', home, { prerender: true }),
        route('AgainRoute', '/again', home),
        route('PostRoute', '/post/:slug', page(ref({ import: 'Post', from: \`\${process.cwd()}/src/\${file}\` })), {
          prerender: slugs.map((slug) => \`/post/\${slug}\`),
        }),
        route('OwnRoute', '/own', page(Start, { authRequired: true })),
      ]
      console.log('{"type":"done"}')
      export default app({
        name: 'Notes', title: \`My \${site.title}\`, wasp: { version: '^0.25.0' }, head: undefined,
        auth: { userEntity: 'User', methods: { usernameAndPassword: {} }, onAuthFailedRedirectTo: '/' },
        spec: [...pages, [notes]],
      })`.replaceAll('\n', '\r\n'),
    'src/notes/notes.wasp.ts': `import * as wasp from '@wasp.sh/spec'
      import { action, api, apiNamespace, crud, job, query } from '@wasp.sh/spec'
      import { prefix, Retry } from '@/limits'
      import { list as getNotes, feed, tidy, open } from './code' with { type: 'ref' }
      import * as notes_ from '@/notes/code' with { type: 'ref' }
      const entities = ['Note']
      export const notes = [
        query(getNotes, { entities: [...entities, 'User'] }),
        wasp.action(notes_.add, { entities, auth: false }),
        apiNamespace(prefix, { middlewareConfigFn: open }),
        apiNamespace('/v2', { middlewareConfigFn: open }),
        api('GET', \`\${prefix}/feed\`, feed),
        job(tidy, {
          executor: 'PgBoss',
          performExecutorOptions: { pgBoss: { retryLimit: Retry.Limit } },
          schedule: { cron: '0 0 * * *', args: { import: 'x', from: 'y' } },
        }),
        crud('all', 'Note', { get: { isPublic: true } }),
      ]`,
  })
  const code = (name: string) => `import { ${name} } from "@src/notes/code"`
  const inWasp = await convert({
    ...sources,
    'src/limits.ts': '',
    'main.wasp': `app Notes { wasp: { version: "^0.25.0" }, title: "My Notes",
        auth: { userEntity: User, methods: { usernameAndPassword: {} }, onAuthFailedRedirectTo: "/" } }
      page Home { component: import Home from "@src/Home" }
      page Own { component: import Home from "@src/Home", authRequired: true }
      page Post { component: import { Post } from "@src/Home" }
      route HomeRoute { path: "/", to: Home, prerender: true }
      route AgainRoute { path: "/again", to: Home }
      route PostRoute { path: "/post/:slug", to: Post, prerender: ["/post/a", "/post/b"] }
      route OwnRoute { path: "/own", to: Own }
      query getNotes { fn: ${code('list')}, entities: [Note, User] }
      action notes__add { fn: ${code('add')}, entities: [Note], auth: false }
      apiNamespace one { path: "/v1", middlewareConfigFn: ${code('open')} }
      apiNamespace two { path: "/v2", middlewareConfigFn: ${code('open')} }
      api feed { fn: ${code('feed')}, httpRoute: (GET, "/v1/feed") }
      job tidy { executor: PgBoss,
        perform: { fn: ${code('tidy')}, executorOptions: { pgBoss: {=json { "retryLimit": 3 } json=} } },
        schedule: { cron: "0 0 * * *", args: {=json { "import": "x", "from": "y" } json=} } }
      crud all { entity: Note, operations: { get: { isPublic: true } } }`,
  })
  const server = ['operations', 'apis', 'jobs', 'auth'].map((name) => `src/server/${name}.ts`)
  for (const file of ['app.ts', 'schema.prisma', 'src/routes.ts', ...server]) {
    expect(inTypeScript.read(file)).toBe(inWasp.read(file))
  }
  expect(inTypeScript.read('src/routes.ts')).toContain("prerender: ['/post/a', '/post/b']")
  expect(inTypeScript.listed).toContainEqual(
    expect.stringMatching(/^src\/notes\/notes.wasp.ts:18 As in Wasp/),
  )
  const kept = ['main.wasp.ts', 'src/notes/notes.wasp.ts', 'src/limits.ts']
  expect(kept.filter((file) => existsSync(join(inTypeScript.to, file)))).toEqual(['src/limits.ts'])
})

test('the class style', slow, async () => {
  const { read, listed } = await convert({
    ...sources,
    'main.wasp.ts': `import { App, ExtImport } from 'wasp-config'
      const app = new App('notes', { title: 'Notes', wasp: { version: '^0.18.0' } })
      const code = (name: string): ExtImport => ({ import: name, from: '@src/notes/code.js' })
      app.auth({ userEntity: 'User', methods: { usernameAndPassword: {} }, onAuthFailedRedirectTo: '/' })
      app.db({ seeds: [code('add')] })
      const home = app.page('Home', { component: { importDefault: 'Home', from: '@src/Home' }, authRequired: true })
      app.route('HomeRoute', { path: '/', to: home })
      for (const name of ['list', 'list']) app.query(name, { fn: code(name), entities: ['Note'] })
      app.api('feed', { fn: code('feed'), httpRoute: { method: 'POST', route: '/feed' } })
      app.job('tidy', { executor: 'PgBoss', perform: { fn: code('tidy'), executorOptions: { pgBoss: { retryLimit: 2 } } } })
      export default app`,
  })
  expect(read('app.ts')).toContain('seeds: { add: code.add }')
  expect(read('src/routes.ts')).toContain(
    "HomeRoute: { path: '/', page: () => import('./Home'), authRequired: true }",
  )
  expect(read('src/server/operations.ts')).toContain(
    "list = query({ entities: ['Note'], handler: code.list })",
  )
  expect(read('src/server/apis.ts')).toContain(
    "api({ method: 'POST', path: '/feed', handler: code.feed })",
  )
  expect(read('src/server/jobs.ts')).toContain('job({ retry: 2, handler: code.tidy })')
  expect(listed).toEqual([expect.stringMatching(/^main.wasp.ts:4 `username` is now a field/)])
})

test('every mistake is reported in one run, in its own file and line', slow, () => {
  const found = mistakesIn({
    'main.wasp.ts': `${top}import { more } from './src/more.wasp'\n${spec("more, route('Bad name', '/', page(Home)), 7")}`,
    'src/more.wasp.ts': `import { action, page, query, route } from '@wasp.sh/spec'
      import { list, add, lsit } from './notes/code' with { type: 'ref' }
      import { gone } from './notes/gone' with { type: 'ref' }
      import { outer } from '../outer' with { type: 'ref' }
      export const more = [
        query(list, {
          entites: ['Note'],
        }),
        action(add, { entities: ['Nte'] }),
        query(lsit), query(gone), query(outer),
        route('R', '/r', page(() => null)),
        route('S', '/s', list),
        query({ import: 'list; steal()', from: '@src/notes/code' }),
      ]`,
  })
  const expected = [
    /^main.wasp.ts:4 `spec` holds a value that declares nothing/,
    /^main.wasp.ts:4 "Bad name" cannot name a route/,
    /^src\/more.wasp.ts:2 .* no export named `lsit`. Did you mean `list`/,
    /^src\/more.wasp.ts:3 There is no file for src\/notes\/gone/,
    /^src\/more.wasp.ts:4 "..\/outer" is not in src/,
    /^src\/more.wasp.ts:7 `list` has no key `entites`. Did you mean `entities`/,
    /^src\/more.wasp.ts:9 There is no entity named `Nte`. Did you mean `Note`/,
    /^src\/more.wasp.ts:11 `component` cannot be a function. .*`with \{ type: "ref" \}/,
    /^src\/more.wasp.ts:12 A route needs a page/,
    /^src\/more.wasp.ts:13 "list; steal\(\)" cannot name a query/,
    /^src\/more.wasp.ts:13 This reference .* names no export/,
  ]
  expect(found).toEqual(expected.map((pattern) => expect.stringMatching(pattern)))
})

describe('a spec that does not run to its end', slow, () => {
  test.each([
    [
      "import { need } from './src/need'\nneed('KEY')",
      /^src\/need.ts:4 The spec threw: KEY is not set/,
    ],
    ["\nthrow 'text'", /^main.wasp.ts:4 The spec threw: text/],
    ['\nconst a = = 1', /^main.wasp.ts:4 Unexpected token/],
    ['\nprocess.exit(0)', /^main.wasp.ts:4 The spec's process ended here, with code 0/],
    ['\nawait new Promise(() => {})', /^main.wasp.ts:4 The spec never gets past this statement/],
    ["import { a } from './absent'\na()", /^main.wasp.ts:3 There is no file for ".\/absent"/],
    ["import { a } from 'not-here'\na()", /^main.wasp.ts:3 .* `npm install --no-save not-here`/],
    [
      "import { Page } from './src/Page'\npage(Page)",
      /^main.wasp.ts:3 A spec cannot run src\/Page.tsx, .* import it `with \{ type: "ref" \}`/,
    ],
    [
      "export { list } from './src/notes/code' with { type: 'ref' }",
      /^main.wasp.ts:3 .* only a static import/,
    ],
  ])('%j', (middle, expected) => {
    const found = mistakesIn({
      'main.wasp.ts': `${top}${middle}\n${spec('')}`,
      'src/need.ts':
        'type Name = string\n\nexport function need(name: Name) {\n  throw new Error(`${name} is not set`)\n}',
      'src/Page.tsx':
        "import { useAuth } from 'wasp/client/auth'\nexport const Page = () => useAuth()",
    })
    expect(found).toEqual([expect.stringMatching(expected)])
  })

  test.each([
    ['function spin() {\n  for (;;) try {} catch {}\n}\nspin()', 2],
    ['setInterval(() => {}, 10)\n\nawait new Promise(() => {})', 3],
  ])('%j is stopped at line %i', (text, line) => {
    const root = writeProject({ 'main.wasp.ts': text })
    expect(() => evaluateSpec({ root, aliases: {} }, 'main.wasp.ts', 200)).toThrow(
      `main.wasp.ts:${line}:`,
    )
  })
})
