import { defineAuth } from '@app/auth/server'
import { defineApp } from '@app/core'
import { routes } from './src/routes'
import * as seeds from './src/server/seeds'
import * as tasks from './src/server/tasks'

export default defineApp({
  title: 'Todo',
  head: '<link rel="icon" href="/favicon.svg">',
  routes,
  operations: { ...tasks },
  auth: defineAuth({
    userEntity: 'User',
    methods: { usernameAndPassword: {} },
    requireRecentLogin: true,
    onAuthFailedRedirectTo: '/login',
  }),
  seeds: { ...seeds },
})
