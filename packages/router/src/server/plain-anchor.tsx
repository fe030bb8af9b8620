import type { ReactNode } from 'react'
import type { LooseTarget } from '../navigation/resolve-target.js'
import { buildHref } from '../paths/build-href.js'

/** The props of a link that are no attributes, and that leave its `href` alone. */
const behaviour = new Set(
  'to from params search hash preload prefetch relative state replace reloadDocument preventScrollReset viewTransition'.split(
    ' ',
  ),
)
/** What react-router would rewrite: a relative path, a doubled slash, a bare `?` or `#`. */
const unusualHref = /^[^/]|\/\/|\\|\?#|[?#]$/
const unusualProp = /^(?:discover|unstable_|mask|defaultShould)/

/**
 * Writes the HTML that react-router's link would. That one runs a dozen hooks, for clicks that a
 * server never gets, and a list of links would spend most of its render on them.
 */
export function plainAnchor(baseDir: string): (props: LooseTarget) => ReactNode {
  return (props) => {
    const href = buildHref(props.to, props)
    if (unusualHref.test(href)) return undefined
    const attributes: Record<string, unknown> = {}
    for (const name in props) {
      if (behaviour.has(name)) continue
      if (unusualProp.test(name)) return undefined
      attributes[name] = props[name as keyof LooseTarget]
    }
    attributes.href = baseDir ? baseDir + href.replace(/^\/(?=[?#]|$)/, '') : href
    attributes['data-discover'] = 'true'
    return <a {...attributes} />
  }
}
