import { operations, queryOptions } from '@app/operations'
import { defineRoutes } from '@app/router'
import { expect, test } from 'vitest'
import { createRenderer } from './create-renderer.js'

const config = { title: 'Shop', lang: 'en', baseDir: '/shop', plugins: { auth: 'google' } }

test('a page is rendered with the settings that its plugins will have in the browser', async () => {
  let settings = 'none'
  const routes = defineRoutes({ Login: { path: '/login', page: async () => () => settings } })
  const auth = (host: any) => void (settings = `${host.config} under ${host.baseDir}`)
  const { html } = await createRenderer({ routes, plugins: { auth } })(config).prerender('/login')
  expect(html).toBe('google under /shop')
})

test('at build time a call is refused with the reason, and a prefetch is left to the browser', async () => {
  const { getPrices } = operations as any
  const page = async () => () => 'page'
  const routes = defineRoutes({
    Calls: { path: '/calls', page, loader: () => getPrices() },
    Lists: { path: '/lists/:id', page, prerender: () => getPrices() },
    Prefetches: {
      path: '/prefetches',
      page,
      loader: ({ queryClient }: any) => queryClient.prefetchQuery(queryOptions(getPrices)),
    },
  })
  const renderer = createRenderer({ routes, plugins: {} })(config)
  const reason = 'it calls /operations/get-prices, and a build has no database'
  await expect(renderer.prerender('/calls')).rejects.toThrow(reason)
  await expect(renderer.prerenderPaths('Lists')).rejects.toThrow(reason)
  expect((await renderer.prerender('/prefetches')).html).toBe('page')
})
