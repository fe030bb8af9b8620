import { defineApp } from '@app/core'
import { createStorage } from '@app/storage'
import { routes } from './src/routes'
import * as attachments from './src/server/attachments'
import { auth } from './src/server/auth'
import * as board from './src/server/board'
import * as comments from './src/server/comments'
import { emailSender } from './src/server/email'
import { env } from './src/server/env'
import { keepOutOfSearch, setup } from './src/server/http'
import { importCards } from './src/server/import'
import * as jobs from './src/server/jobs'
import { suspendMember } from './src/server/moderation'
import { realtime } from './src/server/presence'
import * as profile from './src/server/profile'
import * as publicApi from './src/server/public-api'
import { recapCard } from './src/server/recap'
import * as seeds from './src/server/seeds'
import * as shipped from './src/server/shipped'
import { countTeamCards, teams } from './src/server/teams'
import { cardHook } from './src/server/webhook'

export default defineApp({
  title: 'Huddle',
  head: '<link rel="icon" href="/favicon.svg">',
  routes,
  operations: {
    ...board,
    ...comments,
    ...profile,
    ...shipped,
    ...attachments,
    ...publicApi,
    recapCard,
    countTeamCards,
    suspendMember,
  },
  apis: { cardHook, importCards },
  jobs: { ...jobs },
  auth,
  emailSender,
  realtime,
  plugins: [createStorage(), teams],
  env,
  seeds: { ...seeds },
  server: { setup, pathMiddleware: { '/board': keepOutOfSearch } },
})
