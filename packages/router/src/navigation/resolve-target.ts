import { createPath, resolvePath } from 'react-router-dom'
import { buildHref, type LooseUrlParts } from '../paths/build-href.js'

export type LooseTarget = LooseUrlParts & { to: string; from?: string; relative?: string }

/** Routes are flat, so `.` and `..` follow the URL's segments, in a page and in a layout alike. */
export function resolveRelative(href: string, pathname: string): string {
  return href[0] === '.' ? createPath(resolvePath(href, pathname)) : href
}

/** Replaces our props with react-router's `to`, and keeps the others. */
export function resolveTarget<Props extends LooseTarget>(
  { to, from: _from, params, search, hash, ...rest }: Props,
  pathname: string,
) {
  const href = buildHref(to, { params, search, hash })
  return { ...rest, to: rest.relative === 'route' ? href : resolveRelative(href, pathname) }
}

export function asTarget<Options>(
  to: string | LooseTarget,
  options?: Options,
): LooseTarget & Options {
  return (typeof to === 'string' ? { ...options, to } : to) as LooseTarget & Options
}
