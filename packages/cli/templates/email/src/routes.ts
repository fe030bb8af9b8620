import { defineRoutes } from '@app/router'
import * as z from 'zod/mini'
import { filterSchema } from './filter'

export const routes = defineRoutes(
  {
    RootRoute: {
      path: '/',
      page: () => import('./pages/tasks'),
      search: filterSchema,
      authRequired: true,
    },
    TaskRoute: {
      path: '/task/:id',
      page: () => import('./pages/task'),
      params: z.object({ id: z.pipe(z.coerce.number<number>(), z.int32()) }),
      authRequired: true,
    },
    LoginRoute: {
      path: '/login',
      page: () => import('./pages/auth').then((pages) => pages.Login),
      title: 'Log in · Todo',
    },
    SignupRoute: {
      path: '/signup',
      page: () => import('./pages/auth').then((pages) => pages.Signup),
      title: 'Sign up · Todo',
    },
    VerifyEmailRoute: {
      path: '/verify-email',
      page: () => import('./pages/auth').then((pages) => pages.VerifyEmail),
      title: 'Verify your email · Todo',
    },
    ForgotPasswordRoute: {
      path: '/forgot-password',
      page: () => import('./pages/auth').then((pages) => pages.ForgotPassword),
      title: 'Forgot password · Todo',
    },
    ResetPasswordRoute: {
      path: '/reset-password',
      page: () => import('./pages/auth').then((pages) => pages.ResetPassword),
      title: 'Reset password · Todo',
    },
  },
  { root: () => import('./root'), notFound: () => import('./pages/not-found') },
)
