import { AppError } from '@app/kit'
import { raw, type Request, type RequestHandler } from 'express'
import type { Api, MiddlewareFn, MiddlewareMap } from '../../api/api.js'
import { apiMatchOf } from '../match-api.js'
import type { App } from '../../app/config.js'
import { decodePath, isUnder } from '../../http/paths.js'
import { withBodyLimits } from './body-parsers.js'
import { compose } from './compose.js'

/** The middleware of the requests under one path. The global scope has the prefix `''`. */
interface Scope {
  prefix: string
  map: MiddlewareMap
  run: RequestHandler
  byApi: Map<Api, RequestHandler>
}

export interface Stacks {
  /** Runs the global middleware, as edited for the request's path and then for its API. */
  run: RequestHandler
  /** Whether the requests under `prefix` get the default middleware and nothing else. */
  isDefaultUnder(prefix: string): boolean
}

export function createStacks(app: App, defaults: MiddlewareMap, bodyLimit: number): Stacks {
  const scopes = createScopes(app, defaults)
  const scopeOf = (path: string): Scope => innermost(scopes, comparable(path))

  function stackOf(scope: Scope, name: string, api: Api): RequestHandler {
    if (!api.middleware && !api.body) return scope.run
    let stack = scope.byApi.get(api)
    if (!stack) {
      const map = withBodyMode(scope.map, api, bodyLimit)
      stack = compose(edited(map, api.middleware, `The middleware function of API \`${name}\``))
      scope.byApi.set(api, stack)
    }
    return stack
  }

  // Built now, so that a faulty function stops the start and not some later request.
  for (const [name, api] of Object.entries(app.apis ?? {})) stackOf(scopeOf(api.path), name, api)

  return {
    run(req: Request, res, next) {
      const scope = scopeOf(req.path)
      const match = apiMatchOf(req)
      return (match ? stackOf(scope, match.name, match.api) : scope.run)(req, res, next)
    },
    isDefaultUnder: (prefix) =>
      scopes
        .filter((scope) => isUnder(prefix, scope.prefix) || isUnder(scope.prefix, prefix))
        .every((scope) => isSame(scope.map, defaults)),
  }
}

/** Outermost first. Each scope edits the map of the one around it. */
function createScopes({ server }: App, defaults: MiddlewareMap): Scope[] {
  const toScope = (prefix: string, map: MiddlewareMap): Scope => ({
    prefix,
    map,
    run: compose(map),
    byApi: new Map(),
  })
  const scopes = [toScope('', edited(defaults, server.middleware, '`server.middleware`'))]
  const edits = Object.entries(server.pathMiddleware ?? {})
  for (const [path, edit] of edits.sort(([a], [b]) => a.length - b.length)) {
    const prefix = comparable(path).replace(/\/$/, '')
    const label = `The middleware function of ${path}`
    scopes.push(toScope(prefix, edited(innermost(scopes, prefix).map, edit, label)))
  }
  return scopes
}

/** Routes ignore case, and files and pages are found by their decoded path. So must a guard be. */
function comparable(path: string): string {
  return decodePath(path).toLowerCase()
}

function innermost(scopes: readonly Scope[], path: string): Scope {
  return scopes.findLast((scope) => isUnder(path, scope.prefix)) ?? scopes[0]!
}

function edited(map: MiddlewareMap, edit: MiddlewareFn | undefined, label: string): MiddlewareMap {
  if (!edit) return map
  const copy = new Map(map)
  const returned: unknown = edit(copy)
  // `map.delete()` returns a boolean, and an arrow function passes that on.
  const result = returned === undefined || typeof returned === 'boolean' ? copy : returned
  if (!(result instanceof Map)) {
    throw new AppError(`${label} must return a Map or nothing, and cannot be async.`)
  }
  for (const [name, handler] of result as Map<string, unknown>) {
    if (typeof handler === 'function' && handler.length < 4) continue
    throw new AppError(
      `${label} set \`${name}\` to something other than a (req, res, next) function.`,
    )
  }
  return result as MiddlewareMap
}

function withBodyMode(map: MiddlewareMap, { body }: Api, limit: number): MiddlewareMap {
  if (body !== 'raw' && body !== 'stream') return map
  const readRaw = withBodyLimits(raw({ type: () => true, limit, inflate: false }), limit)
  const kept = [...map].filter(([name]) => name !== 'json' && name !== 'urlencoded')
  if (body === 'stream') return new Map(kept)
  // The raw reader takes the place of `json`, so that later middleware sees the body.
  const place = [...map.keys()].indexOf('json')
  return new Map(kept.toSpliced(place === -1 ? kept.length : place, 0, ['raw', readRaw]))
}

function isSame(a: MiddlewareMap, b: MiddlewareMap): boolean {
  const others = [...b.values()]
  return a.size === b.size && [...a.values()].every((handler, index) => handler === others[index])
}
