import { describe, expect, test } from 'vitest'
import { inBrowser, onServer, rewrite } from '../../test/rewrite.js'

describe('imports', () => {
  test('comments, quotes, semicolons, line ends and look-alikes are kept', async () => {
    const { code } = await inBrowser(
      [
        '// Über 🐝',
        'import {',
        '  getTasks, // all of them',
        '} from "wasp/client/operations"; // trailing',
        '/* import { a } from "wasp/client" */',
        'const  text = `from "wasp/client" getTasks`,   tasks = getTasks( );',
      ].join('\r\n'),
    )
    expect(code.split('\r\n')).toEqual([
      '// Über 🐝',
      '// all of them',
      'import { operations } from "@app/operations"; // trailing',
      '/* import { a } from "wasp/client" */',
      'const  text = `from "wasp/client" getTasks`,   tasks = operations.getTasks( );',
    ])
  })

  test("only uses of the import change, and our names give way to the user's", async () => {
    const { code } = await inBrowser(
      `import load from '@wasp/queries/getTasks'
function a(load, { operations }) { return load(operations.load) }
function b() { { const load = 1; use(load) } return { load, [load]: <i load={load} /> } }
type T = Awaited<ReturnType<typeof load>>`,
      '0.11.0',
    )
    expect(code).toBe(`import { operations as appOperations } from '@app/operations'
function a(load, { operations }) { return load(operations.load) }
function b() { { const load = 1; use(load) } return { load: appOperations.getTasks, [appOperations.getTasks]: <i load={appOperations.getTasks} /> } }
type T = Awaited<ReturnType<typeof appOperations.getTasks>>`)
  })

  test('namespaces, re-exports and dynamic imports', async () => {
    const { code, listed } = await onServer(`import * as wasp from 'wasp/server'
export type { Task, Task as Todo } from 'wasp/entities'
export { HttpError } from 'wasp/server'
export const count = () => wasp.prisma.task.count()
export async function later() { const { remind } = await import('wasp/server/jobs') }`)
    expect(code).toBe(`import { prisma } from '@app/core/server'
import type { Task } from '#entities'
import { HttpError } from '@app/operations/server'
import { remind as appRemind } from './jobs'

export type { Task }
export type { Task as Todo }
export { HttpError }
export const count = () => prisma.task.count()
export async function later() { const { remind } = { remind: appRemind } }`)
    expect(listed).toEqual([])
  })

  test('what has no counterpart is listed at its line in the new file', async () => {
    const { code, listed } = await onServer(`import {
  hashPassword,
  type CreateUserResult,
} from 'wasp/server/auth'
let data: CreateUserResult
export const join = () => hashPassword()`)
    const lineOf = (text: string) => code.split('\n').findIndex((line) => line.includes(text)) + 1
    expect(code).toContain("const hashPassword = notConverted('hashPassword')")
    expect(listed).toEqual([
      `${lineOf('let data')} Wasp's type \`CreateUserResult\` has no counterpart, and is now \`any\`.`,
      expect.stringMatching(
        `^${lineOf('const join')} Wasp's \`hashPassword\` .*prisma.user.create`,
      ),
    ])
  })

  test('the type of a user does not demand the login fields that it has gained', async () => {
    const text = "import type { User } from 'wasp/entities'"
    expect((await onServer(text)).code).toBe("import type { User } from '../compat/entities'")
  })

  test.each([
    ["import HttpError from '../core/HttpError.js'", "{ HttpError } from '@app/operations/server'"],
    [
      "import { Task } from '../../.wasp/out/server/src/entities'",
      "type { Task } from '#entities'",
    ],
    ["import { b } from '../../.wasp/out/web-app/src/shared/b.js'", "{ b } from '../shared/b'"],
    ["import { c } from '@wasp/shared/index.js'", "{ c } from '../shared/index'"],
    ["import { b } from 'wasp/src/shared/b'", "{ b } from '../shared/b'"],
    ["import { errorMessage } from '@wasp/utils.js'", "{ errorMessage } from '../compat/utils'"],
  ])('%s, a way into generated code, is followed', async (text, converted) => {
    const shared = { 'src/shared/b.ts': '', 'src/shared/index.ts': '' }
    expect(await rewrite('0.11.0', 'src/server/a.ts', text, shared)).toEqual({
      code: `import ${converted}`,
      listed: [],
    })
  })

  test("a form of the app's own gets auth's button", async () => {
    const { code } = await inBrowser(
      "import { SubmitButton } from '@wasp/auth/forms/internal/Form'",
    )
    expect(code).toBe("import { SubmitButton } from '../compat/submit-button'")
  })

  test("react-router's `Route` gets a stand-in only where it was version 5's", async () => {
    const text = "import { Link, Route } from 'react-router-dom'\n"
    expect((await inBrowser(text, '0.14.0')).code).toContain("{ Route } from '../compat/router'")
    expect((await inBrowser(text, '0.15.0')).code).toBe(text)
  })

  test.each(['a({ rejectOnNotFound: true })', 'prisma.$use(a)', 'Prisma.validator(a, b)(c, d)'])(
    '%s is listed',
    async (text) =>
      expect((await onServer(text)).listed).toEqual([expect.stringMatching(/^1 Prisma 7 has no/)]),
  )

  test("a delegate's type loses only Prisma 4's argument", async () => {
    const text = 'let a: Prisma.TaskDelegate<{}>'
    expect((await onServer(text, '0.13.0')).code).toBe('let a: Prisma.TaskDelegate')
    expect((await onServer(text, '0.14.0')).code).toBe(text)
  })

  test("`PrismaPromise` is in Prisma's namespace now", async () => {
    const { code } = await onServer(
      "import type { PrismaPromise } from '@prisma/client'\nlet a: PrismaPromise<1>",
    )
    expect(code).toContain(
      "import type { Prisma } from '#prisma'\n\ntype PrismaPromise<T> = Prisma.PrismaPromise<T>",
    )
  })

  test('a schema of variables needs no wrapper', async () => {
    const text = `import { defineEnvValidationSchema } from 'wasp/env'
export const schema = defineEnvValidationSchema(
  z.object({ URL: z.string().default(process.env.WASP_SERVER_URL) }),
)`
    const { code, listed } = await onServer(text)
    expect(code.split('\n').at(-1)).toBe(
      'export const schema = z.object({ URL: z.string().default(config.serverUrl) })',
    )
    expect(code).not.toContain('defineEnv')
    expect(listed).toEqual([])
  })

  test('a path out of .wasp/out is listed when its start is not known', async () => {
    const { listed } = await onServer(
      "import type {} from '../../../a'\njoin(folder, '../../../src/docs')",
    )
    expect(listed).toEqual([expect.stringMatching(/^2 Wasp ran this from inside/)])
  })

  test('a file that does not parse is copied, and listed', async () => {
    const text = "import { a } from 'wasp/server'\nconst = ("
    expect(await onServer(text)).toEqual({
      code: text,
      listed: [expect.stringMatching(/^2 .*syntax error/)],
    })
  })
})

const server = `import { getTasks, type GetTasks, type AddTask } from 'wasp/server/operations'
import { remind, type Remind } from 'wasp/server/jobs'
import { type tasks } from 'wasp/server/crud'
import { PrismaClient } from '@prisma/client'\n`

test.each([
  ['let a: GetTasks<In, Out>', "let a: QueryFn<In, Out, 'Task'>"],
  ['let a: GetTasks<never>', "let a: QueryFn<void, any, 'Task'>"],
  ['a satisfies AddTask', "a satisfies ActionFn<any, unknown, 'Task' | 'User'>"],
  ['let a: Remind<{}, void>', 'let a: JobFn<{} | void, void>'],
  ['let a: Remind<In, void>', 'let a: JobFn<In, void>'],
  ['let a: tasks.GetQuery<In, Out>', "let a: QueryFn<In, Out, 'Task'>"],
  ['getTasks(args, context)', 'getTasks(args, context)'],
  ['getTasks(context)', 'getTasks(undefined, context)'],
  ['getTasks({ id }, { user })', 'getTasks({ id }, contextFor({ user }))'],
  ['getTasks({ user })', 'getTasks(undefined, contextFor({ user }))'],
  ['getTasks()', 'getTasks(undefined, contextFor())'],
  [
    'const { jobId } = await remind.delay(5).submit({})',
    'const { id: jobId } = await remind.delay(5).submit({})',
  ],
  ['const db = new PrismaClient({ log })', 'const db = prisma'],
  ['context.user!.identities.username?.id.trim()', 'context.user!.username.trim()'],
  ['if (user?.identities.email) a()', 'if (identitiesOf(user).email) a()'],
  ['(await me())?.getFirstProviderUserId()', 'getFirstProviderUserId((await me()))'],
  ['post.user.auth?.identities[0]?.providerUserId', 'getFirstProviderUserId(post.user)'],
  [
    'a({ include: { auth: { include: { identities: true } }, posts } })',
    'a({ include: { externalAuthAssociations: true, posts } })',
  ],
  ['a({ include: { auth: true, posts } })', 'a({ include: { posts } })'],
  ['user.identities.google?.id', 'identitiesOf(user).google?.id'],
  ['open(found.user.auth!.id)', 'open(String(found.user.id))'],
  ['remind.submit(a, { singletonKey: b, priority })', 'remind.submit(a, { key: b, priority })'],
  [
    'a({ select: { id, auth: { select: { identities: true } } } })',
    'a({ select: { id, username: true, externalAuthAssociations: true } })',
  ],
  [
    "a({ auth: { identities: { some: { providerName: 'username', providerUserId: b } } } })",
    'a({ username: b })',
  ],
  [
    'a({ data: { auth: { create: { identities: { create: { ...b } } } } } })',
    'a({ data: { ...loginFields({ ...b }) }, ...withValidation({ skipDefaultValidations: true }) })',
  ],
  [
    'a({ user: { auth: { identities: { some: { providerUserId: b.trim() } } } } })',
    'a({ user: { OR: [{ username: b.trim() }, { externalAuthAssociations: { some: { providerId: b.trim() } } }] } })',
  ],
  [
    "a({ auth: { is: { identities: { some: { providerName: 'google', providerUserId: b() } } } } })",
    "a({ externalAuthAssociations: { some: { provider: 'google', providerId: b() } } })",
  ],
  [
    "a({ username: b, auth: { identities: { some: { providerName: 'username' } } } })",
    'a({ username: b, AND: { username: { not: null } } })',
  ],
  ['f(args, { user, entities: { Task } })', 'f(args, contextFor({ user, entities: { Task } }))'],
  ['if (context.user === undefined) refuse()', 'if (context.user == null) refuse()'],
  ["a('undefined' !== typeof user, b === undefined)", 'a(user != null, b === undefined)'],
  [
    'const a = (b?: User) => a(context.user)',
    'const a = (b?: User) => a(context.user ?? undefined)',
  ],
  ['const a = (b: User) => a(context.user)', 'const a = (b: User) => a(context.user)'],
  ['passport.identities.email', 'passport.identities.email'],
  ['const url = process.env.WASP_WEB_CLIENT_URL', 'const url = config.frontendUrl'],
  ['const url = process.env.REACT_APP_API_URL', 'const url = config.serverUrl'],
  ["app.options('*', cors())", "app.options('/{*rest}', cors())"],
  ["router.get('/a/:b?', c)", "router.get('/a{/:b}', c)"],
  ["app.get('/a/:b', c)", "app.get('/a/:b', c)"],
  ['Prisma.validator<Select>()({ id: true })', '({ id: true } satisfies Select)'],
  ["import a from './f' assert { type: 'json' }", "import a from './f' with { type: 'json' }"],
  ["read('../../../src/docs', `../../../${a}`.b)", "read('./src/docs', `./${a}`.b)"],
  ["join(process.cwd(), '../../../a')", "join(process.cwd(), './a')"],
  ["map.delete('express.json')", "map.delete('json')"],
  [
    'a({ data, _waspCustomValidations })',
    'a({ data, ...withValidation({ customValidations: _waspCustomValidations }) })',
  ],
  [
    'a({ _waspSkipDefaultValidations: true, data, _waspCustomValidations: [] })',
    'a({ data, ...withValidation({ skipDefaultValidations: true, customValidations: [] }) })',
  ],
])('on the server, %s', async (text, converted) => {
  const { code, listed } = await onServer(server + text)
  expect(code.split('\n').at(-1)).toBe(converted)
  expect(listed).toEqual([])
})

const browser = `import { login, GoogleSignInButton, googleSignInUrl } from 'wasp/client/auth'
import { tasks } from 'wasp/client/crud'
import { useQuery, getTasks } from 'wasp/client/operations'
import { routes } from 'wasp/client/router'\n`

test.each([
  ['login(name, form.secret)', 'login({ username: name, password: form.secret })'],
  ['login({ email, password })', 'login({ email, password })'],
  [
    'a(<GoogleSignInButton />, googleSignInUrl)',
    `a(<SignInButton provider="google" />, signInUrl('google'))`,
  ],
  ['tasks.get.useQuery({ id })', 'useQuery(operations.tasks.get, { id })'],
  ['tasks.get.query({ id })', 'operations.tasks.get({ id })'],
  [
    'useQuery(getTasks, a, { keepPreviousData: true })',
    'useQuery(operations.getTasks, a, { placeholderData: (previous) => previous })',
  ],
  ['a(error.data.data.field, err?.data?.message)', 'a(error.data.field, err?.message)'],
  ['try {} catch (e) { a(e.data.message) }', 'try {} catch (e) { a(e.message) }'],
  ['listen((e) => e.data.message)', 'listen((e) => e.data.message)'],
  ['a(<Link to={{ pathname, state: { b } }} />)', 'a(<Link to={{ pathname,  }} state={{ b }} />)'],
  ['routes.Home.to', 'routes.Home.path'],
  ['process.env.REACT_APP_KEY', 'import.meta.env.REACT_APP_KEY'],
  ['a(<NavLink exact to="/" />)', 'a(<NavLink end to="/" />)'],
  [
    'a(<NavLink activeClassName="on" />)',
    "a(<NavLink className={(link) => [link.isActive ? 'on' : ''].join(' ')} />)",
  ],
  [
    'a(<NavLink className={link.own} activeClassName={on} />)',
    "a(<NavLink className={(link2) => [link.own, link2.isActive ? on : ''].join(' ')} />)",
  ],
  [
    "import { useLocation } from 'react-router-dom'; useLocation<State>()",
    "import { useLocation } from 'react-router-dom'; useLocation()",
  ],
])('in the browser, %s', async (text, converted) => {
  const { code, listed } = await inBrowser(browser + text)
  expect(code.split('\n').at(-1)).toBe(converted)
  expect(listed).toEqual([])
})

test.each([
  ['useQuery(getTasks, a, { suspense })', 'react-query 5 has no `suspense`'],
  [
    "import { remind } from 'wasp/server/jobs'; remind.submit(a, { retryLimit: 1, priority })",
    'no option `retryLimit`',
  ],
  [
    "import { remind } from 'wasp/server/jobs'; remind.submit(a, options)",
    'these are commented out',
  ],
  [
    "import { tokenStore } from 'wasp/server/auth'; tokenStore.createToken(id)",
    "Pass it the API's `res`",
  ],
  ['a({ where: { auth: { identities: { none } } } })', '`Auth` and `AuthIdentity` are gone'],
  ['a({ auth: { identities: { some: { providerUserId: next() } } } })', '`AuthIdentity` are gone'],
  ["localStorage.getItem('wasp:authToken')", 'HttpOnly cookie'],
  ["import { getSessionId } from 'wasp/client/api'; getSessionId()", 'gives a blank'],
  ["import getTaks from '@wasp/queries/getTaks'; getTaks()", 'Did you mean `getTasks`?'],
  ["a(require('./a'))", 'The browser has no `require`'],
  ["fetch('http://localhost:3001/a')", 'Port 3001'],
  ["import '../server/f'", 'so it is now src/shared/f.ts'],
  ["import './gone'", 'There is no file for "./gone"'],
  ["import 'left-pad'", "`left-pad` is not among the app's dependencies"],
  ["import { Prompt } from 'react-router-dom'; a(<Prompt />)", "react-router 5's `Prompt`"],
])('%s is listed', async (text, note) => {
  const { code, listed } = await inBrowser(browser + text)
  expect(listed).toEqual([expect.stringMatching(`^${code.split('\n').length} `)])
  expect(listed[0]).toContain(note)
})

test.each([
  ['row.photo.toString("base64")', 'Uint8Array'],
  ['error.meta?.target.includes("name")', 'no `meta.target`'],
  ['context.user.getFirstProviderUserId()', undefined],
  ["import { getFirstProviderUserId as id } from 'wasp/auth'; id(user)", undefined],
  ['row.id.toString(); event.target', undefined],
])('%s is listed if it now gives something else', async (text, note) => {
  const schema = { 'schema.prisma': 'model File {\n  id Int @id\n  photo Bytes\n}' }
  const { listed } = await rewrite('0.16.0', 'src/server/a.ts', text, schema)
  expect(listed).toEqual(note ? [expect.stringContaining(note)] : [])
})

test.each([
  ["import type { T } from '@src/server/f'", "import type { T } from '../server/f'", []],
  ["import Page from '@client/Page.jsx'; Page()", "import Page from './Page'; Page()", []],
  ["import '@src/gone'", "import '@src/gone'", ['1 There is no file for "@src/gone".']],
])('a prefix of the spec in source is not a package: %s', async (text, code, listed) => {
  expect(await inBrowser(text)).toEqual({ code, listed })
})

test.each([
  ['0.23.0', 'compat/api'],
  ['0.24.0', 'compat/ky'],
])('in %s, `api` comes from %s', async (version, module) => {
  const { code } = await inBrowser("import { api } from 'wasp/client/api'\napi.get('/a')", version)
  expect(code).toContain(`import { api } from '../${module}'`)
})

test('`useQuery(getMe)` is `useAuth()`', async () => {
  const { code, listed } = await inBrowser(`import { getMe } from 'wasp/client/auth'
import { useQuery } from 'wasp/client/operations'
const me = useQuery(getMe, undefined, { retry: false })`)
  expect([code.split('\n').at(-1), listed]).toEqual(['const me = useAuth()', []])
})

test.each([
  ['() => 1', '{ enabled }', '{ enabled } as never', 1],
  ['() => 1', 'a ?? b', '(a ?? b) as never', 0],
  ['() => 1', 'undefined, { enabled }', 'undefined, { enabled }', 0],
  ['({ enabled }) => enabled', '{ enabled }', '{ enabled }', 0],
])('for the query %s, the argument %s becomes %s', async (handler, given, converted, notes) => {
  const { code, listed } = await rewrite(
    '0.23.0',
    'src/client/a.tsx',
    `import { getTasks, useQuery } from 'wasp/client/operations'\nuseQuery(getTasks, ${given})`,
    { 'src/server/f.ts': `export const f = ${handler}` },
  )
  expect(code).toContain(`useQuery(operations.getTasks, ${converted})`)
  expect(listed).toHaveLength(notes)
})
