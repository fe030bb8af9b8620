import { expect, test } from 'vitest'
import { formatInfo } from './format.js'

test("shows an operation's checks in order, its REST route, and what fits of a plugin", () => {
  const operation = {
    name: 'getList',
    kind: 'query',
    path: '/operations/get-list',
    entities: null,
    authRequired: true,
    use: ['owner'],
    hasAuthorize: true,
    http: { method: 'GET', path: '/api/lists/:id' },
  }
  const info: any = {
    title: 'Shop',
    baseDir: '/shop',
    operations: [operation],
    plugins: { billing: { plans: ['free', 'pro'], isLive: false, prices: [{}], key: null } },
    routes: [{ name: 'Home', path: '/' }],
    pages: { byRoute: { Home: { ssr: 'cached' } } },
    apis: [],
    commands: [],
    seeds: [],
  }
  const text = formatInfo(info, []).replace(/ +/g, ' ')
  expect(text).toContain('get-list logged in, owner, authorize() any\n GET /shop/api/lists/:id\n')
  expect(text).toContain('Home /shop/ anyone on the server, cached\n')
  expect(text).toContain('\n billing plans: free, pro; isLive: false\n')
})
