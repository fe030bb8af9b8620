import { matchesRoute } from '@app/router'
import type { Request, RequestHandler } from 'express'
import type { App } from '../app/config.js'
import { routesOf } from '../app/routes.js'
import type { ClientConfig } from '../client/config.js'
import { reservedPrefixOf } from '../http/paths.js'
import { setQuietInDevelopment } from '../log/request-log.js'
import type { Pages } from '../runtime/contract.js'
import { renderShell } from './shell.js'

/** A miss under these is a plain 404, unless the app has put a page of its own there. */
const notForPages = ['/api/', '/assets/', '/auth/']

export function createAssetHandler(pages: Pages): RequestHandler {
  return (req, res, next) => {
    if (req.method !== 'GET' && req.method !== 'HEAD') return next()
    const { url } = req
    req.url = req.originalUrl
    setQuietInDevelopment(req, true)
    pages.assets(req, res, (error) => {
      req.url = url
      setQuietInDevelopment(req, false)
      next(error)
    })
  }
}

export function createPageHandler(app: App, pages: Pages, config: ClientConfig): RequestHandler {
  const shell = renderShell(app, config, { tags: pages.tags, title: app.title })
  const prerendered = new Map(
    Object.entries(pages.prerendered ?? {}).map(([path, page]) => [
      withoutTrailingSlash(path),
      renderShell(app, config, { ...page, tags: `${pages.tags}\n${page.tags}` }),
    ]),
  )
  const statusOf = createPageStatus(app)

  return async (req, res, next) => {
    const status = statusOf(req)
    if (!status) return next()
    const html = prerendered.get(withoutTrailingSlash(req.path)) ?? shell
    const body = (await pages.transformHtml?.(req.originalUrl, html)) ?? html
    res.status(status).set('cache-control', 'no-cache').type('html').send(body)
  }
}

/** 200 for a page, 404 for the app's not-found page, and nothing for what is no page at all. */
function createPageStatus(app: App): (req: Request) => 200 | 404 | undefined {
  const routes = routesOf(app)
  const closed = notForPages.filter((prefix) => !routes.some(({ path }) => path.startsWith(prefix)))
  return ({ method, path, headers }) => {
    if (!app.routes || (method !== 'GET' && method !== 'HEAD')) return undefined
    if (reservedPrefixOf(path) || closed.some((prefix) => path.startsWith(prefix))) return undefined
    const { accept = '*/*' } = headers
    const isNavigation = accept.includes('text/html')
    // A catch-all route matches /logo.png too, and an <img> or a script must not get HTML for it.
    const looksLikeFile = /\.[a-z][a-z\d]{0,10}$/i.test(path)
    if (!isNavigation && (looksLikeFile || !accept.startsWith('*/*'))) return undefined
    if (matchesRoute(app.routes as never, path)) return 200
    return isNavigation && !looksLikeFile ? 404 : undefined
  }
}

function withoutTrailingSlash(path: string): string {
  return path.replace(/\/$/, '')
}
