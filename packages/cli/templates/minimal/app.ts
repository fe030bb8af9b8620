import { defineApp } from '@app/core'
import { routes } from './src/routes'
import * as status from './src/server/status'

export default defineApp({
  title: 'My app',
  head: '<link rel="icon" href="/favicon.svg">',
  routes,
  operations: { ...status },
})
