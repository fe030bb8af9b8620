import { operations, queryOptions } from '@app/operations'
import { defineRoutes, redirect, type AuthPageProps } from '@app/router'
import * as z from 'zod/mini'

const entrance = () => import('./layouts/entrance')
const teams = () => import('./pages/teams')
const forms = () => import('./pages/auth')

/** What every page of the workspace shares. */
const forMembers = {
  layout: () => import('./layouts/workspace'),
  authRequired: true,
  beforeLoad({ user }: AuthPageProps): void {
    if (!user.isSignupComplete) throw redirect({ to: '/welcome' })
  },
} as const

export const routes = defineRoutes(
  {
    LandingRoute: { path: '/', page: () => import('./pages/landing'), prerender: true },
    ShippedRoute: { path: '/shipped', page: () => import('./pages/shipped'), ssr: { cache: true } },

    BoardRoute: {
      ...forMembers,
      path: '/board',
      page: () => import('./pages/board'),
      async loader({ queryClient }) {
        await queryClient.prefetchQuery(
          queryOptions(operations.getBoard, undefined, { live: true }),
        )
      },
    },
    CardRoute: {
      ...forMembers,
      path: '/board/card/:id',
      page: () => import('./pages/card'),
      params: z.object({ id: z.int32() }),
      async loader({ params, queryClient }) {
        await queryClient.prefetchQuery(queryOptions(operations.getCard, params, { live: true }))
      },
    },
    ArchiveRoute: { ...forMembers, path: '/archive', page: () => import('./pages/archive') },
    TeamsRoute: { ...forMembers, path: '/teams', page: () => teams().then((m) => m.Teams) },
    InvitationRoute: {
      ...forMembers,
      path: '/invitation',
      page: () => teams().then((m) => m.Invitation),
    },
    AccountRoute: { ...forMembers, path: '/account', page: () => import('./pages/account') },

    WelcomeRoute: {
      path: '/welcome',
      page: () => import('./pages/welcome'),
      layout: entrance,
      authRequired: true,
    },
    LoginRoute: { path: '/login', page: () => forms().then((m) => m.Login), layout: entrance },
    SignupRoute: { path: '/signup', page: () => forms().then((m) => m.Signup), layout: entrance },
    VerifyRoute: { path: '/verify', page: () => forms().then((m) => m.Verify), layout: entrance },
    MagicRoute: { path: '/magic', page: () => forms().then((m) => m.Magic), layout: entrance },
    ForgotRoute: { path: '/forgot', page: () => forms().then((m) => m.Forgot), layout: entrance },
    ResetRoute: { path: '/reset', page: () => forms().then((m) => m.Reset), layout: entrance },
  },
  { root: () => import('./root'), notFound: () => import('./pages/not-found') },
)
