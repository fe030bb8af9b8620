import { createElement, useEffect, type ReactNode } from 'react'
import { Outlet, ScrollRestoration, useRouteError, type Location } from 'react-router-dom'
import type { RoutesOptions } from '../routes/route-types.js'
import { loadedComponent, type Importer } from './lazy-component.js'
import { isNotFound, MessagePage } from './message-page.js'
import { useLoaded } from './session.js'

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

/** Keeps the document's title and scroll position in step with the route. */
export function DocumentEffects({ appTitle }: { appTitle: string | undefined }): ReactNode {
  const [loaded, isStale] = useLoaded()
  const title = !isStale && loaded?.title
  useEffect(() => {
    if (!title) return undefined
    const fallback = appTitle ?? document.title
    document.title = title
    return () => {
      document.title = fallback
    }
  }, [title, appTitle])
  return <ScrollRestoration getKey={scrollKey} />
}

// Every address that is typed in has the key `default`, and would inherit the last one's position.
function scrollKey({ key, pathname, search, hash }: Location): string {
  return key + pathname + search + hash
}
