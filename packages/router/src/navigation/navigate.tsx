import { useCallback, useInsertionEffect, useRef, type ReactNode } from 'react'
import * as base from 'react-router-dom'
import { asTarget, resolveTarget, type LooseTarget } from './resolve-target.js'
import type { RoutePath, TakesTarget, Target, To } from './target.js'
import { announceTyping } from './typed-search.js'

/** What `useNavigate` returns. A number moves through the history. */
export type NavigateFn = ((delta: number) => void) & TakesTarget<base.NavigateOptions, void>

/**
 * Gives a function that navigates. It keeps its identity from page to page.
 *
 * @example
 * const navigate = useNavigate()
 * navigate({ to: '/task/:id', params: { id: 1 }, replace: true })
 */
export function useNavigate(): NavigateFn {
  const navigate = base.useNavigate()
  const { pathname } = base.useLocation()
  const current = useRef(pathname)
  useInsertionEffect(() => {
    current.current = pathname
  })
  return useCallback(
    (target: number | string | LooseTarget, options?: base.NavigateOptions) => {
      if (typeof target === 'number') return void navigate(target)
      const { to, ...rest } = resolveTarget(asTarget(target, options), current.current)
      announceTyping(to, current.current, navigate(to, rest))
    },
    [navigate],
  ) as NavigateFn
}

/**
 * Navigates as soon as it is rendered.
 *
 * @example
 * if (!task) return <Navigate to="/" replace />
 */
export function Navigate<Path extends To, From extends RoutePath = never>(
  props: Target<Path, From> & Omit<base.NavigateProps, 'to'>,
): ReactNode
export function Navigate(props: LooseTarget & Omit<base.NavigateProps, 'to'>): ReactNode {
  return <base.Navigate {...resolveTarget(props, base.useLocation().pathname)} />
}
