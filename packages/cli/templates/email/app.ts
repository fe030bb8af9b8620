import { defineAuth } from '@app/auth/server'
import { defineApp } from '@app/core'
import { createEmailSender } from '@app/email'
import { smtp } from '@app/email/smtp'
import { routes } from './src/routes'
import * as seeds from './src/server/seeds'
import * as tasks from './src/server/tasks'

export default defineApp({
  title: 'Todo',
  head: '<link rel="icon" href="/favicon.svg">',
  routes,
  operations: { ...tasks },
  // In development, mail is not sent: read it at /_app/mail. For production, see .env.server.example.
  emailSender: createEmailSender({ provider: smtp(), defaultFrom: 'Todo <hello@example.com>' }),
  auth: defineAuth({
    userEntity: 'User',
    methods: {
      email: {
        emailVerification: { clientRoute: routes.VerifyEmailRoute },
        passwordReset: { clientRoute: routes.ResetPasswordRoute },
      },
    },
    requireRecentLogin: true,
    account: {},
    onAuthFailedRedirectTo: '/login',
  }),
  seeds: { ...seeds },
})
