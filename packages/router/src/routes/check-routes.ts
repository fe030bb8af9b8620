import {
  aBoolean,
  aCountOf,
  aFunction,
  aSchema,
  aString,
  checkOptions,
  isRecord,
  isStringList,
  type Problem,
  type Rule,
} from '@app/kit'
import { concretePaths, isFixedPath } from '../paths/concrete-paths.js'
import { optionsOf } from './define-routes.js'
import type { AnyRoutes, ServerRendering, StoredRoute } from './route-types.js'

/** A mistake in the routes, and how to put it right. */
export type RouteProblem = Problem

// The rules are functions, so that a production bundle drops them together with the check.
const lazyImport = (): Rule => ({
  ...aFunction,
  expected: "a function that imports a component, such as () => import('./Page')",
})

const text = (): Rule => ({
  test: (value) => aString.test(value) || aFunction.test(value),
  expected: 'a string or a function',
})

const serverRendering = (): Rule => ({
  test: (value) => aBoolean.test(value) || isRecord(value),
  expected: 'true, false, or an object such as { cache: true }',
  options: { cache: aBoolean, maxAgeSeconds: aCountOf('seconds') },
})

const pathsOr = (...flags: boolean[]): Rule => ({
  test: (value) => flags.includes(value as boolean) || isStringList(value) || aFunction.test(value),
  expected: `${flags.join(', ')}, a list of paths, or a function that gives one`,
})

const routeRules = (): Record<string, Rule> => ({
  path: { ...aString, expected: "a path, such as '/task/:id'", required: true },
  page: { ...lazyImport(), required: true },
  layout: {
    test: (value) => [value].flat().every((it) => aFunction.test(it)),
    expected: 'a function that imports a component, or a list of them',
  },
  title: text(),
  lang: text(),
  params: {
    ...aSchema,
    expected: 'a Standard Schema, such as z.object({ id: z.coerce.number() })',
  },
  search: {
    ...aSchema,
    expected: 'a Standard Schema, such as z.object({ q: z.string().optional() })',
  },
  beforeLoad: aFunction,
  loader: aFunction,
  authRequired: aBoolean,
  ssr: serverRendering(),
  prerender: pathsOr(true, false),
  sitemap: pathsOr(false),
})

const optionRules = () => ({
  root: lazyImport(),
  notFound: lazyImport(),
  error: lazyImport(),
  ssr: serverRendering(),
  sitemap: aBoolean,
})

/**
 * Finds every mistake in the routes: unknown keys, malformed paths, and two routes for one URL.
 *
 * @example
 * for (const { message, fix } of checkRoutes(routes)) console.error(message, fix)
 */
export function checkRoutes(routes: AnyRoutes): RouteProblem[] {
  const problems = checkOptions('defineRoutes()', optionsOf(routes), optionRules())
  problems.push(...checkMaxAge('defineRoutes()', optionsOf(routes).ssr))
  const owners = new Map<string, string>()

  for (const [name, value] of Object.entries(routes)) {
    const {
      build,
      '~prerender': prerender,
      ...route
    } = Object(value) as StoredRoute & { build: unknown }
    if (typeof build !== 'function') {
      problems.push({
        message: `Route ${name} is not from defineRoutes().`,
        fix: 'Wrap the routes in defineRoutes({ ... }) from @app/router.',
      })
      continue
    }
    problems.push(...checkOptions(`Route ${name}`, { ...route, prerender }, routeRules()))
    problems.push(...checkMaxAge(`Route ${name}`, route.ssr))
    if (typeof route.path !== 'string') continue

    const fix = pathFix(route.path)
    if (fix) {
      problems.push({ message: `The path "${route.path}" of route ${name} is not valid.`, fix })
      continue
    }
    if (route.prerender && route.authRequired) {
      problems.push({
        message: `Route ${name} cannot be prerendered: it is authRequired.`,
        fix: 'Remove `prerender`, which is for public pages. `ssr: true` renders for each user.',
      })
    } else if (prerender === true && !isFixedPath(route.path)) {
      problems.push({
        message: `Route ${name} cannot be prerendered: ${route.path} is more than one URL.`,
        fix: 'Set `prerender` to the list of its paths, or to a function that gives them.',
      })
    }
    if (route.sitemap && !optionsOf(routes).sitemap) {
      problems.push({
        message: `Route ${name} has \`sitemap\`, but the app serves no sitemap.`,
        fix: 'Add `sitemap: true` to the second argument of defineRoutes().',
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

function checkMaxAge(subject: string, ssr: ServerRendering | undefined): RouteProblem[] {
  if (!isRecord(ssr) || ssr.maxAgeSeconds === undefined || ssr.cache) return []
  const message = `${subject} has \`ssr.maxAgeSeconds\`, but no cache.`
  return [{ message, fix: 'Add `cache: true` beside it, or remove it.' }]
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
