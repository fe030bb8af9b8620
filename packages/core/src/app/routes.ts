import type { AppInfo } from '../runtime/contract.js'
import type { AppConfig } from './config.js'
import { isRecord } from './value-kinds.js'

export function routesOf(app: AppConfig): AppInfo['routes'] {
  return Object.entries(app.routes ?? {}).flatMap(([name, route]: [string, unknown]) =>
    isRecord(route) && typeof route.path === 'string'
      ? {
          name,
          path: route.path,
          authRequired: route.authRequired === true,
          prerender: route.prerender === true,
        }
      : [],
  )
}
