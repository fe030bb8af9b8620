import { call, object, quote } from './code.js'
import type { Conversion } from './conversion.js'
import { entitiesFor } from './handler.js'
import { writeModule } from './module-writer.js'
import { middlewareOf, pageHiddenBy } from './namespaces.js'
import { readsRequestUser } from './payloads.js'
import { ownPrefixes, shapeOf } from './route-paths.js'

export function emitApis(conversion: Conversion): string | undefined {
  const { project } = conversion
  const apis = project.spec.api
  if (apis.length === 0) return undefined
  const writer = writeModule(
    conversion,
    conversion.layout.apis,
    apis.map(({ name }) => name),
  )

  const owners = new Map<string, string>()
  for (const api of apis) {
    const [method, written] = api.httpRoute
    const note = (message: string) => conversion.note(api.at('httpRoute'), message)
    let path = expressPath(written)
    const rival = owners.get(`${method} ${shapeOf(path)}`) ?? owners.get(`ALL ${shapeOf(path)}`)
    if (rival) {
      note(`\`${api.name}\` is left out: \`${rival}\` has the same path, so it was never reached.`)
      continue
    }
    owners.set(`${method} ${shapeOf(path)}`, api.name)
    if (/\(|[^/{]\*|\*[^r]/.test(written)) {
      note(`express 5 has no patterns in paths, so "${written}" is now "${path}". Check it.`)
    } else if (written.endsWith('*')) {
      note('In express 5, what `*` matches is the list `req.params.rest`, not `req.params[0]`.')
    }
    const page = pageHiddenBy(project.spec, api)
    if (page ?? ownPrefixes.test(path)) {
      const why = page
        ? `The page of \`${page.name}\` matches this path and now has the same origin`
        : `The framework answers everything under /${path.split('/')[1]}`
      path = `/api${path}`.replace(/\/$/, '')
      note(`${why}, so this API is now at ${path}. Update its callers.`)
    }
    const define = writer.use('@app/core/server', 'api')
    const options = object({
      method: quote(method),
      path: quote(path),
      entities: entitiesFor(conversion, api.fn, api.entities),
      auth: api.auth === false && 'false',
      middleware: middlewareOf(conversion, writer, api),
      handler:
        api.auth !== false && readsRequestUser(project, api.fn)
          ? `${writer.use({ compat: 'request-user.server' }, 'withRequestUser')}(${writer.user(api.fn)})`
          : writer.user(api.fn),
    })
    writer.export(api.name, call(define, options))
  }
  return writer.text()
}

/** An express 4 path in express 5's terms. */
export function expressPath(path: string): string {
  return `/${path.replace(/^\//, '')}`
    .replace(/(:\w+)\([^/]*\)/g, '$1')
    .replace(/\/(:\w+)\?/g, '{/$1}')
    .replace(/\*(?!\w)/g, '{*rest}')
}
