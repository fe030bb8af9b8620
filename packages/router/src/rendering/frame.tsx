import { createElement, useEffect, type ReactNode } from 'react'
import { Outlet, ScrollRestoration, useRouteError, type Location } from 'react-router-dom'
import type { RoutesOptions } from '../routes/route-types.js'
import { loadedComponent, type Importer } from './lazy-component.js'
import { isNotFound, MessagePage } from './message-page.js'
import type { RouterOptions } from './router-options.js'
import { useLoaded } from '../navigation/loaded.js'

/** Renders a layout or the root component around the routes beneath it. */
export function Wrapper({ importer }: { importer: Importer | undefined }): ReactNode {
  return createElement(loadedComponent(importer) ?? Outlet, null, <Outlet />)
}

/** Takes the layouts and the page away while their loader's data belongs to an earlier user. */
export function FreshOutlet(): ReactNode {
  const [loaded, isStale] = useLoaded()
  return isStale && loaded?.data !== undefined ? null : <Outlet />
}

export function Failure({ pages }: { pages: RoutesOptions }): ReactNode {
  const error = useRouteError()
  const custom = loadedComponent(isNotFound(error) ? pages.notFound : pages.error)
  return createElement(custom ?? MessagePage, { error })
}

/** Keeps the document's title, language and scroll position in step with the route. */
export function DocumentEffects({ app }: { app: RouterOptions }): ReactNode {
  const [loaded, isStale] = useLoaded()
  useEffect(() => {
    const root = document.documentElement
    root.lang = loaded?.lang ?? app.lang ?? root.lang
    // React takes the document's only <title> away with the server-rendered page that wrote it.
    document.title ||= app.title ?? ''
    const title = !isStale && loaded?.title
    if (!title) return undefined
    // By the time of the clean-up, the first <title> may be one that the next page has rendered.
    const element = document.querySelector('title')!
    const before = element.text
    element.text = title
    return () => {
      element.text = before === title ? (app.title ?? before) : before
    }
  }, [loaded, isStale, app])
  return <ScrollRestoration getKey={scrollKey} />
}

// Every address that is typed in has the key `default`, and would inherit the last one's position.
function scrollKey({ key, pathname, search, hash }: Location): string {
  return key + pathname + search + hash
}
