import { defineRoutes } from '@app/router'
import { expect, test } from 'vitest'
import type { AppParts } from '../boot/start-app.js'
import { prerender } from './prerender.js'

test('a page is rendered with the settings that its plugins will have in the browser', async () => {
  let settings = 'none'
  const routes = defineRoutes({ Login: { path: '/login', page: async () => () => settings } })
  const parts = {
    app: { title: 'Shop', baseDir: '/shop', routes },
    plugins: [{ name: 'auth', client: { config: () => 'google' } }],
  } as unknown as AppParts
  const { html } = await prerender(parts, '/login', {
    auth({ config, baseDir }) {
      settings = `${String(config)} under ${baseDir}`
      return {}
    },
  })
  expect(html).toBe('google under /shop')
})
