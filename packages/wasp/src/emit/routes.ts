import { nameOf } from '../project/syntax-tree.js'
import type { Imported } from '../spec/shape.js'
import type { Declared } from '../spec/spec.js'
import { object, objectIfAny, quote, render, wrap } from './code.js'
import type { Conversion } from './conversion.js'
import { specifierOf } from './layout.js'
import { writeModule } from './module-writer.js'

/** The server answers everything under these. In Wasp it had an origin of its own. */
export const ownPrefixes = /^\/(operations|crud|_app)\//

export function emitRoutes(conversion: Conversion): string {
  const { project, layout } = conversion
  const { spec } = project
  const writer = writeModule(conversion, layout.routes, ['routes', 'm'])

  function lazy({ file, exportName }: Imported, wrapper?: string): string {
    const load = `() => import(${quote(specifierOf(layout.routes, layout.place(file)))})`
    if (wrapper) return `${load}.then((m) => ${wrapper}(m.${exportName}))`
    return exportName === 'default' ? load : `${load}.then((m) => m.${exportName})`
  }

  const pages = new Map(spec.page.map((page) => [page.name, page]))
  const owners = new Map<string, string>()
  const routes = spec.route.flatMap((route) => {
    const page = pages.get(route.to)
    if (!page) return []
    const path = convertPath(conversion, route)
    const shape = path
      .replace(/\/:\w+/g, '/:')
      .replace(/\/$/, '')
      .toLowerCase()
    if (owners.has(shape)) {
      const message = `\`${route.name}\` is left out: \`${owners.get(shape)}\` has the same path, so it was never reached.`
      conversion.note(route.at('path'), message)
      return []
    }
    owners.set(shape, route.name)
    if (route.lazy === false) {
      conversion.note(
        route.at('lazy'),
        'Every page is loaded lazily here, and preloaded when a link to it is hovered.',
      )
    }
    const wrapper = takesRouteProps(conversion, page.component.file)
      ? writer.use({ compat: 'router' }, 'withRouter')
      : undefined
    const options = object({
      path: quote(path),
      page: lazy(page.component, wrapper),
      authRequired: page.authRequired === true && !!spec.app.auth && 'true',
      prerender: route.prerender === true && 'true',
    })
    return [[route.name, options] as const]
  })

  const root = spec.app.client?.rootComponent
  const options = objectIfAny({ root: root && lazy(root) })
  const define = writer.use('@app/router', 'defineRoutes')
  writer.export(
    'routes',
    wrap(`${define}(`, object(routes), options ? `, ${render(options)})` : ')'),
  )
  return writer.text()
}

/** The path in react-router 7's terms. Until 0.15, Wasp was on version 5, whose paths could do more. */
export function routePath(path: string): string {
  return `/${path}`
    .replace(/(:\w+)\([^/]*\)/g, '$1')
    .replace(/\/?(?::\w+[*+]|\*|\(\.\*\))$/, '/*')
    .replace(/\/+/g, '/')
}

function convertPath(conversion: Conversion, route: Declared<'route'>): string {
  const path = routePath(route.path)
  const note = (message: string) => conversion.note(route.at('path'), message)
  if (/:\w+[(*+]/.test(route.path)) {
    note(
      `react-router 7 has no patterns in params, so "${route.path}" is now "${path}". Check the page's params.`,
    )
  }
  if (/[^/]:/.test(path)) {
    note(
      `"${path}" will not match: in react-router 7 a param starts its segment. Move the text before \`:\` into the param, or into a segment of its own.`,
    )
  }
  if (!ownPrefixes.test(path)) return path
  note(
    `The framework answers everything under /${path.split('/')[1]}/, so this page is now at /pages${path}. Update the links that spell out its path.`,
  )
  return `/pages${path}`
}

/** Until 0.15, every page was given react-router 5's `match`, `history` and `location`. */
function takesRouteProps({ project }: Conversion, file: string): boolean {
  const script = project.version < 15 ? project.files.script(file) : undefined
  const isRouteProp = (name = '') => /^(match|history|location)$/.test(name)
  return [...(script?.parents ?? [])].some(([node, parent]) => {
    if (node.type === 'Property')
      return parent.type === 'ObjectPattern' && isRouteProp(nameOf(node.key))
    if (node.type !== 'MemberExpression' || !isRouteProp(nameOf(node.property))) return false
    return /props$/i.test(script!.text.slice(node.object.start, node.object.end))
  })
}
