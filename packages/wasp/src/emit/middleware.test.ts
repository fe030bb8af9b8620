import { expect, test } from 'vitest'
import { app, convert } from '../../test/project.js'

const fn = (name: string) => `import { ${name} } from "@server/f"`
const home = 'page P { component: import P from "@client/P" } route Home { path: "/", to: P }\n'
const from = (spec: string, text: string) =>
  convert({ 'main.wasp': spec, 'src/client/P.jsx': 'export default 1', 'src/server/f.js': text })
const withServer = (key: string, body: string) =>
  from(
    app('0.11.8', `server: { ${key}: ${fn('f')} }`) + home,
    `const MAX = 5 * 1024 * 1024\nexport const f = (map, app) => { ${body} }`,
  )

test.each([
  ["'50mb'", '50 * 1024 * 1024', 0],
  ['MAX', '5 * 1024 * 1024', 0],
  ["'200kb'", undefined, 0],
  ['process.env.LIMIT', undefined, 1],
])("the JSON parser's limit of %s also holds for operations", async (limit, bodyLimit, notes) => {
  const { read, listed } = await withServer(
    'middlewareConfigFn',
    `map.set('express.json', express.json({ limit: ${limit} })); res.json({ limit: 1e9 })`,
  )
  expect(/bodyLimit: ([^,]+)/.exec(read('app.ts'))?.[1]).toBe(bodyLimit)
  expect(listed).toHaveLength(notes)
})

test.each([
  ['middlewareConfigFn', "map.set('cors', cors())", 'server.allowedOrigins'],
  ['middlewareConfigFn', "map.set('limiter', limiter)", 'suits `limiter`'],
  ['middlewareConfigFn', "map.set('logger', (req, res) => res.set('x-a', 'b'))", undefined],
  ['setupFn', 'app.use(onError)', 'now runs before operations'],
  ['setupFn', "app.get('*', sendIndex)", 'before the page of `Home`'],
  ['setupFn', "app.use('/uploads', files); app.get('/health', ok)", undefined],
])('%s with %s is listed if it now meets other requests', async (key, body, note) => {
  const { listed } = await withServer(key, body)
  expect(listed).toEqual(note ? [expect.stringContaining(note)] : [])
})

test.each([
  ['/hooks', '/hooks/a', true],
  ['/', '/hooks/a', false],
  ['/admin', '/admin/export', false],
  ['/:code', '/:code', false],
])('the namespace %s guards its API %s, and no page', async (prefix, path, isByPath) => {
  const { read } = await from(
    `${app()}${home}route Admin { path: "/admin", to: P }
apiNamespace n { path: "${prefix}", middlewareConfigFn: ${fn('guard')} }
api inside { fn: ${fn('f')}, httpRoute: (GET, "${path}"), middlewareConfigFn: ${fn('own')} }`,
    'export let f, guard, own',
  )
  expect(read('app.ts').includes(`pathMiddleware: { '${prefix}': f.guard }`)).toBe(isByPath)
  expect(read('src/server/apis.ts')).toContain(
    `middleware: ${isByPath ? 'f.own' : '(map) => f.own(f.guard(map) as typeof map)'},`,
  )
})

test.each([
  ['(err, req, res, next) => res.end()', true],
  ['Monitor.Handlers.errorHandler()', true],
  ['(req, res, next) => next()', false],
])('a map that gets %s goes through a stand-in if that handles errors', async (handler, isOne) => {
  const { read, listed } = await from(
    `${app('0.11.8', `server: { middlewareConfigFn: ${fn('f')} }`)}
apiNamespace n { path: "/hooks", middlewareConfigFn: ${fn('f')} }
api a { fn: ${fn('a')}, httpRoute: (GET, "/a"), middlewareConfigFn: ${fn('f')} }`,
    `export let a, f = (map) => map.set('last', ${handler})`,
  )
  const code = read('app.ts') + read('src/server/apis.ts')
  expect(code.split('withErrorHandlers(f.f)').length - 1).toBe(isOne ? 3 : 0)
  expect(listed.filter((it) => it.includes('An error handler'))).toHaveLength(isOne ? 3 : 0)
})
