import { defineRoutes } from '@app/router'

export const routes = defineRoutes(
  {
    HomeRoute: { path: '/', page: () => import('./pages/home') },
  },
  { root: () => import('./root') },
)
