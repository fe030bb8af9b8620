// An `apiNamespace` applied to APIs alone, and `pathMiddleware` applies to all under its path.
import type { Declared, Spec } from '../spec/spec.js'
import { objectIfAny, type Code } from './code.js'
import type { Conversion } from './conversion.js'
import { middlewareFnOf } from './error-handlers.js'
import type { ModuleWriter } from './module-writer.js'
import { covers, ownPrefixes, routePath } from './route-paths.js'

type Namespace = Declared<'apiNamespace'>

const prefixOf = ({ path }: Namespace) => `/${path.replace(/^\/|\/?\*?$/g, '')}`
const holds = (namespace: Namespace, path: string) =>
  covers(routePath(`${prefixOf(namespace)}/*`), routePath(path))

/** The route whose page an API would hide, now that the two have one origin. */
export function pageHiddenBy(spec: Spec, api: Declared<'api'>): Declared<'route'> | undefined {
  const [method, path] = api.httpRoute
  return /^(GET|ALL)$/.test(method)
    ? spec.route.find((route) => covers(routePath(path), routePath(route.path)))
    : undefined
}

/** Whether its path still leads to its APIs, and to nothing else. */
function keepsPath(spec: Spec, namespace: Namespace): boolean {
  const prefix = prefixOf(namespace)
  return !(
    /^\/(auth)?$|:/.test(prefix) ||
    ownPrefixes.test(`${prefix}/`) ||
    spec.route.some(({ path }) => holds(namespace, path)) ||
    spec.api.some((api) => holds(namespace, api.httpRoute[1]) && pageHiddenBy(spec, api))
  )
}

function chain([first, ...rest]: readonly string[]): string | undefined {
  if (rest.length === 0) return first
  return `(map) => ${rest.reduce((inner, edit) => `${edit}(${inner} as typeof map)`, `${first}(map)`)}`
}

export function pathMiddlewareOf(conversion: Conversion, writer: ModuleWriter): Code | undefined {
  const { spec } = conversion.project
  const edits = new Map<string, string[]>()
  for (const namespace of spec.apiNamespace.filter((it) => keepsPath(spec, it))) {
    const prefix = prefixOf(namespace)
    edits.set(prefix, [
      ...(edits.get(prefix) ?? []),
      middlewareFnOf(conversion, writer, namespace.middlewareConfigFn),
    ])
  }
  return objectIfAny([...edits].map(([prefix, list]) => [prefix, chain(list)!] as const))
}

/** The API's own function, after those of its namespaces that cannot go by path. */
export function middlewareOf(
  conversion: Conversion,
  writer: ModuleWriter,
  api: Declared<'api'>,
): string | undefined {
  const { spec } = conversion.project
  const around = spec.apiNamespace.filter(
    (it) => holds(it, api.httpRoute[1]) && !keepsPath(spec, it),
  )
  return chain(
    [...around, api].flatMap(({ middlewareConfigFn: fn }) =>
      fn ? middlewareFnOf(conversion, writer, fn) : [],
    ),
  )
}
