import type { Declared } from '../spec/spec.js'
import type { Conversion } from './conversion.js'

/** The server answers everything under these. In Wasp it had an origin of its own. */
export const ownPrefixes = /^\/(operations|crud|_app)\//

/** The path in react-router 7's terms. Until 0.15, Wasp was on version 5, whose paths could do more. */
export function routePath(path: string): string {
  return `/${path}`
    .replace(/(:\w+)\([^/]*\)/g, '$1')
    .replace(/\/?(?::\w+[*+]|\*|\(\.\*\))$/, '/*')
    .replace(/\/+/g, '/')
}

/** The same for two paths that match the same URLs. */
export function shapeOf(path: string): string {
  return path
    .replace(/\/:\w+/g, '/:')
    .replace(/\/$/, '')
    .toLowerCase()
}

/** Whether `path` matches every URL that `other` does, as `/:code` does for `/login`. */
export function covers(path: string, other: string): boolean {
  const [own, others] = [shapeOf(path).split('/'), shapeOf(other).split('/')]
  const isOpen = own.at(-1) === '*'
  if (isOpen) own.pop()
  else if (own.length !== others.length) return false
  return own.every(
    (part, index) => part === others[index] || (part === ':' && /^[^*]/.test(others[index] ?? '')),
  )
}

/** The router refuses a path with more. */
const maxOptionalSegments = 12

/** A path with and without each optional segment. Of two with one shape, the first is matched. */
function formsOf(path: string): string[] {
  const optional = /\/[^/?]+\?(?=\/|$)/.exec(path)
  if (!optional || path.split('?').length > maxOptionalSegments + 1) return [path || '/']
  const [before, after] = [
    path.slice(0, optional.index),
    path.slice(optional.index + optional[0].length),
  ]
  return [before + optional[0].slice(0, -1) + after, before + after].flatMap(formsOf)
}

/**
 * Under Wasp the first of two routes for a URL won, and the router here refuses the pair. So a route
 * gets what is left of its path: all of it, some of its forms, or nothing.
 */
export function claimPaths(
  conversion: Conversion,
  owners: Map<string, string>,
  route: Declared<'route'>,
  path: string,
): string[] {
  const free: string[] = []
  let rival: string | undefined
  for (const form of formsOf(path)) {
    const owner = owners.get(shapeOf(form))
    if (owner === undefined) {
      owners.set(shapeOf(form), route.name)
      free.push(form)
    } else if (owner !== route.name) rival = owner
  }
  if (rival === undefined) return [path]
  conversion.note(
    route.at('path'),
    free.length === 0
      ? `\`${route.name}\` is left out: \`${rival}\` has the same path, so it was never reached.`
      : `\`${rival}\` comes first and matches some of "${path}", so \`${route.name}\` now has only "${free.join('" and "')}".`,
  )
  return free
}

const prefixed = /\/([^/:]+):(\w+)(?=\/|$)/g

/** `prefixes` has the text before each param that does not start its segment, as in `/@:name`. */
export function convertPath(
  conversion: Conversion,
  route: Declared<'route'>,
): { path: string; prefixes: [param: string, prefix: string][] } {
  const note = (message: string) => conversion.note(route.at('path'), message)
  let path = routePath(route.path)
  if (/:\w+[(*+]/.test(route.path)) {
    note(
      `react-router 7 has no patterns in params, so "${route.path}" is now "${path}". Check the page's params.`,
    )
  }

  const whole = (written: string) => routePath(written).replace(prefixed, '/:$2')
  const isFree = conversion.project.spec.route.every(
    (other) => other.at === route.at || shapeOf(whole(other.path)) !== shapeOf(whole(path)),
  )
  const found = isFree ? [...path.matchAll(prefixed)] : []
  if (found.length > 0) {
    path = whole(path)
    note(
      `In react-router 7 a param starts its segment, so "${route.path}" is now "${path}". \`props.match.params\` is as it was, but \`useParams\` and \`build\` include the "${found[0]![1]}".`,
    )
  }
  if (/[^/]:/.test(path)) {
    note(
      `"${path}" will not match: in react-router 7 a param starts its segment. Move the text before \`:\` into the param, or into a segment of its own.`,
    )
  }
  if (ownPrefixes.test(path)) {
    note(
      `The framework answers everything under /${path.split('/')[1]}/, so this page is now at /pages${path}. Update the links that spell out its path.`,
    )
    path = `/pages${path}`
  }
  return { path, prefixes: found.map(([, prefix, param]) => [param!, prefix!]) }
}
