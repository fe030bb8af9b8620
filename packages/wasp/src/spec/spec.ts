import { appShape } from './app-shape.js'
import {
  boolean,
  dict,
  imported,
  json,
  list,
  oneOf,
  pair,
  psl,
  reference,
  string,
} from './shape.js'
import type { Infer, Shape } from './shape.js'

const entities = list(reference('entity'))
const operation = dict({ fn: imported }, { entities, auth: boolean })
const executorOptions = dict({}, { pgBoss: json })
/** `true` for the route's one URL, or from 0.24 the URLs of a route with params. */
const prerender: Shape<boolean | string[]> = (value, scope, label) =>
  (value.type === 'list' ? list(string) : boolean)(value, scope, label)
const crudOperation = dict({}, { isPublic: boolean, overrideFn: imported })

/** What each kind of declaration may hold. */
export const shapes = {
  app: appShape,
  route: dict({ path: string, to: reference('page') }, { lazy: boolean, prerender }),
  page: dict({ component: imported }, { authRequired: boolean }),
  entity: psl,
  query: operation,
  action: operation,
  api: dict(
    {
      fn: imported,
      httpRoute: pair(
        oneOf('ALL', 'GET', 'POST', 'PUT', 'PATCH', 'DELETE'),
        string,
        '(GET, "/path")',
      ),
    },
    { entities, auth: boolean, middlewareConfigFn: imported },
  ),
  apiNamespace: dict({ path: string, middlewareConfigFn: imported }, {}),
  job: dict(
    { executor: oneOf('PgBoss', 'Simple'), perform: dict({ fn: imported }, { executorOptions }) },
    { schedule: dict({ cron: string }, { args: json, executorOptions }), entities },
  ),
  crud: dict(
    {
      entity: reference('entity'),
      operations: dict(
        {},
        {
          get: crudOperation,
          getAll: crudOperation,
          create: crudOperation,
          update: crudOperation,
          delete: crudOperation,
        },
      ),
    },
    {},
  ),
}

export type Kind = keyof typeof shapes
export type Declared<K extends Kind> = Infer<(typeof shapes)[K]> & {
  name: string
  /** Its place among all the declarations. */
  order: number
}
export type Declarations = { [K in Kind]: Declared<K>[] }

/** A checked main.wasp: its one app, and the other declarations by kind, in the file's order. */
export type Spec = Omit<Declarations, 'app'> & { app: Declared<'app'> }

export type Auth = NonNullable<Spec['app']['auth']>

export const socialMethods = [
  'google',
  'gitHub',
  'keycloak',
  'discord',
  'slack',
  'microsoft',
] as const
export type SocialMethod = (typeof socialMethods)[number]

export function socialMethodsOf(auth: Auth | undefined): SocialMethod[] {
  return socialMethods.filter((method) => auth?.methods[method])
}
