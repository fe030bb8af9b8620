import { checkRoutes, createRouter, defineRoutes, type AuthPageProps } from '@app/router'
import { expectTypeOf, test } from 'vitest'
import { routes, type User } from '../../test/typed-app/routes.js'

const page = async () => () => null
const userPage = async () => (_props: { user: User }) => null

test('`build` follows the rules of links', () => {
  expectTypeOf(routes.Home.build()).toExtend<string>()
  expectTypeOf(routes.Task.path).toEqualTypeOf<'/task/:id/details?'>()
  routes.Posts.build()
  routes.Task.build({ path: '/task/:id/details', params: { id: 1 }, search: 'a=1', hash: 'b' })
  // @ts-expect-error missing params
  routes.Task.build()
  // @ts-expect-error another route's path
  routes.Task.build({ path: '/', params: { id: 1 } })
  // @ts-expect-error missing search
  routes.Find.build()
  // @ts-expect-error no such route
  routes.Nowhere.build()
})

test('only an authRequired page gets the user', () => {
  expectTypeOf<AuthPageProps>().toEqualTypeOf<{ user: User }>()
  defineRoutes({ A: { path: '/', page: userPage, authRequired: true } })
  // @ts-expect-error a public page has no user
  defineRoutes({ A: { path: '/', page: userPage } })
  const otherUser = async () => (_props: { user: { id: string } }) => null
  // @ts-expect-error not the registered user
  defineRoutes({ A: { path: '/', page: otherUser, authRequired: true } })
})

test('a definition is checked', () => {
  // @ts-expect-error no leading slash
  defineRoutes({ A: { path: 'a', page } })
  // @ts-expect-error no page
  defineRoutes({ A: { path: '/' } })
  // @ts-expect-error no default export
  defineRoutes({ A: { path: '/', page: async () => ({ Named: () => null }) } })
  // @ts-expect-error a misspelt key would leave the page public
  defineRoutes({ A: { path: '/', page, authRequird: true } })
  // @ts-expect-error not a schema
  defineRoutes({ A: { path: '/', page, search: { q: 'string' } } })
})

test('the routes fit what takes them', () => {
  checkRoutes(routes)
  createRouter(routes, { context: { queryClient: { prefetch() {} } } })
  // @ts-expect-error not the registered client
  createRouter(routes, { context: { queryClient: 1 } })
})
