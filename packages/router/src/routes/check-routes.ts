import { concretePaths } from '../paths/concrete-paths.js'
import { optionsOf } from './define-routes.js'
import type { AnyRoutes, StoredRoute } from './route-types.js'

/** A mistake in the routes, and how to put it right. */
export interface RouteProblem {
  message: string
  fix: string
}

type Rule = [accepts: (value: unknown) => boolean, expected: string]

const isFunction = (value: unknown) => typeof value === 'function'
const isBoolean = (value: unknown) => typeof value === 'boolean'
const isSchema = (value: unknown) => '~standard' in Object(value)
const lazyImport = "a function that imports a component, such as () => import('./Page')"

const routeRules: Record<string, Rule> = {
  path: [(value) => typeof value === 'string', "a path, such as '/task/:id'"],
  page: [isFunction, lazyImport],
  layout: [
    (value) => [value].flat().every(isFunction),
    'a function that imports a component, or a list of them',
  ],
  title: [(value) => typeof value === 'string' || isFunction(value), 'a string or a function'],
  params: [isSchema, 'a Standard Schema, such as z.object({ id: z.coerce.number() })'],
  search: [isSchema, 'a Standard Schema, such as z.object({ q: z.string().optional() })'],
  beforeLoad: [isFunction, 'a function'],
  loader: [isFunction, 'a function'],
  authRequired: [isBoolean, 'true or false'],
  prerender: [isBoolean, 'true or false'],
}

const optionRules: Record<string, Rule> = {
  root: [isFunction, lazyImport],
  notFound: [isFunction, lazyImport],
  error: [isFunction, lazyImport],
}

/**
 * Finds every mistake in the routes: unknown keys, malformed paths, and two routes for one URL.
 *
 * @example
 * for (const { message, fix } of checkRoutes(routes)) console.error(message, fix)
 */
export function checkRoutes(routes: AnyRoutes): RouteProblem[] {
  const problems = checkKeys('the options of defineRoutes()', optionsOf(routes), optionRules, [])
  const owners = new Map<string, string>()

  for (const [name, value] of Object.entries(routes)) {
    const { build, ...route } = Object(value) as StoredRoute & { build: unknown }
    if (typeof build !== 'function') {
      problems.push({
        message: `Route ${name} is not from defineRoutes().`,
        fix: 'Wrap the routes in defineRoutes({ ... }) from @app/router.',
      })
      continue
    }
    problems.push(...checkKeys(`route ${name}`, route, routeRules, ['path', 'page']))
    if (typeof route.path !== 'string') continue

    const fix = pathFix(route.path)
    if (fix) {
      problems.push({ message: `The path "${route.path}" of route ${name} is not valid.`, fix })
      continue
    }
    if (route.prerender && (route.authRequired || /\/[:*]|\?/.test(route.path))) {
      problems.push({
        message: `Route ${name} cannot be prerendered: ${route.authRequired ? 'it is authRequired' : `${route.path} is more than one URL`}.`,
        fix: 'Remove `prerender`. It is for public pages with a fixed path.',
      })
    }
    for (const path of concretePaths(route.path, true)) {
      const shape = path
        .replace(/\/:[\w-]+/g, '/:')
        .replace(/\/$/, '')
        .toLowerCase()
      const owner = owners.get(shape) ?? name
      owners.set(shape, owner)
      if (owner === name) continue
      problems.push({
        message: `Routes ${owner} and ${name} both match ${path}.`,
        fix: 'Change the path of one, or remove it.',
      })
    }
  }
  return problems
}

function checkKeys(
  where: string,
  object: object,
  rules: Record<string, Rule>,
  required: string[],
): RouteProblem[] {
  const values = new Map<string, unknown>(Object.entries(object))
  return [...new Set([...required, ...values.keys()])].flatMap((key) => {
    if (!Object.hasOwn(rules, key)) {
      const fix = `Use one of: ${Object.keys(rules).join(', ')}.`
      return { message: `Unknown key \`${key}\` in ${where}.`, fix }
    }
    const [accepts, expected] = rules[key]!
    const value = values.get(key)
    if (value === undefined ? !required.includes(key) : accepts(value)) return []
    return {
      message: `\`${key}\` in ${where} is ${value === undefined ? 'missing' : 'not valid'}.`,
      fix: `Set it to ${expected}.`,
    }
  })
}

function pathFix(path: string): string | undefined {
  if (!path.startsWith('/')) return `Start it with a slash: "/${path}".`
  if (/\/\/|\/\.\.?(\/|$)/.test(path)) return 'Remove the empty or dot segment.'
  if (/[#%\\]|\?[^/]|\/\?/.test(path)) {
    return 'Write it unescaped, with no search string or hash. `?` may only end a segment.'
  }
  if (path.replace(/\/\*$/, '').includes('*')) return 'Put `*` last, as a segment of its own.'
  if (path.split('?').length > 13) return 'Use at most 12 optional segments.'

  const params = path.split('/').filter((segment) => segment.startsWith(':'))
  if (params.some((param) => !/^:[\w-]+(\?|\.[\w.-]+)?$/.test(param))) {
    return 'Write a param as `:name`, `:name?` or `:name.ext`.'
  }
  const names = params.map((param) => /[\w-]+/.exec(param)![0])
  return new Set(names).size < names.length ? 'Give each param its own name.' : undefined
}
