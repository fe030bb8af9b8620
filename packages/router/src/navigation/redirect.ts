import * as base from 'react-router-dom'
import { buildHref } from '../paths/build-href.js'
import { asTarget, type LooseTarget } from './resolve-target.js'
import type { TakesTarget } from './target.js'

/**
 * Throw it from `beforeLoad` or `loader` to go elsewhere.
 *
 * @example
 * throw redirect({ to: '/task/:id', params: { id: 1 } })
 */
export const redirect = ((to: string | LooseTarget, options?: { replace?: boolean }) => {
  const target = asTarget(to, options)
  // A header cannot hold the non-ASCII text that a static segment may have.
  const href = buildHref(target.to, target).replace(/[^ -~]+/g, encodeURI)
  return (target.replace ? base.replace : base.redirect)(href)
}) as TakesTarget<{ replace?: boolean }, Response>

/**
 * Throw it from `beforeLoad` or `loader` to show the not-found page.
 *
 * @example
 * if (!task) throw notFound()
 */
export function notFound(): Response {
  return new Response(null, { status: 404 })
}
