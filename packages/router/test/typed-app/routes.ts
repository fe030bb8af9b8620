import { defineRoutes, redirect, type Href, type LoadArgs, type TitleArgs } from '@app/router'
import { expectTypeOf } from 'vitest'
import { z } from 'zod'

export interface User {
  id: number
  name: string
}

const shell = () => import('./pages.js').then((m) => m.Shell)
const page = () => import('./pages.js')

// As with `operations`, what this loader returns depends on the type of `routes`.
export const loadFeed = async ({ params }: LoadArgs<{ name: string }>) =>
  params.name ? { link: routes.Home.build(), count: 1 } : redirect('/')

function feedTitle({ data }: TitleArgs<typeof loadFeed>): string {
  expectTypeOf(data).toEqualTypeOf<{ link: Href; count: number }>()
  return data.count.toFixed()
}

// The pages import `routes` and `Link`, and the loaders redirect, so this is where a cycle would show.
export const routes = defineRoutes(
  {
    Home: { path: '/', page },
    Task: {
      path: '/task/:id/details?',
      page: () => import('./pages.js').then((m) => m.TaskId),
      layout: shell,
      title: ({ params }) => `Task ${params.id}`,
    },
    Account: {
      path: '/account',
      page: () => import('./pages.js').then((m) => m.Account),
      layout: [shell, shell],
      authRequired: true,
      beforeLoad({ user, queryClient }) {
        expectTypeOf(user).toEqualTypeOf<User>()
        expectTypeOf(queryClient).toEqualTypeOf<{ prefetch(): void }>()
        if (!user.name) throw redirect({ to: '/task/:id', params: { id: user.id } })
      },
    },
    Posts: { path: '/posts/:page?', page: () => import('./pages.js').then((m) => m.Memoized) },
    Docs: { path: '/docs?/guide/:slug', page },
    Files: {
      path: '/files/*',
      page,
      loader: () => redirect('/'),
      title: (): string => routes.Home.build(),
    },
    Feed: {
      path: '/feed/:name.xml',
      page,
      loader: loadFeed,
      title: feedTitle,
      lang: ({ params, data }) => {
        expectTypeOf(data).toBeUnknown()
        return params.name
      },
      ssr: { cache: true, maxAgeSeconds: 60 },
      prerender: async () => [routes.Feed.build({ params: { name: 'news' } })],
      sitemap: ['/feed/news.xml'],
    },
    Order: {
      path: '/order/:id/:tab',
      page,
      params: z.object({ id: z.coerce.number() }),
      search: z.object({
        sortBy: z.enum(['date', 'name']).default('date'),
        page: z.coerce.number().optional(),
      }),
      loader: async ({ params, search, user }) => {
        expectTypeOf(params).toEqualTypeOf<{ id: number; tab: string }>()
        expectTypeOf(search.sortBy).toEqualTypeOf<'date' | 'name'>()
        expectTypeOf(user).toEqualTypeOf<undefined>()
        if (params.id === 0) throw redirect(routes.Home.build())
        return { id: params.id }
      },
    },
    Find: { path: '/find', page, search: z.object({ q: z.string() }) },
  },
  { root: shell, notFound: page, error: () => import('./pages.js').then((m) => m.Failed) },
)

declare module '@app/router' {
  interface RegisterRoutes {
    routes: typeof routes
  }
  interface RegisterRouteContext {
    user: User
    queryClient: { prefetch(): void }
  }
}
