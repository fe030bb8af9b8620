import { createContext, forwardRef, useContext, type ReactNode, type RefAttributes } from 'react'
import {
  Link as BaseLink,
  NavLink as BaseNavLink,
  useLocation,
  useResolvedPath,
} from 'react-router-dom'
import type * as base from 'react-router-dom'
import { resolveTarget, type LooseTarget } from './resolve-target.js'
import type { Target, To } from './target.js'

interface Extras extends RefAttributes<HTMLAnchorElement> {
  /** Whether hover, focus or touch fetches the page's code. True by default. */
  preload?: boolean
}

type AnchorProps = Omit<base.LinkProps, 'to'> & Extras

type NavAnchorProps = Omit<base.NavLinkProps, 'to'> &
  Extras & {
    /** Props for while the link is active. `className` and `style` add to the link's own. */
    activeProps?: Omit<AnchorProps, 'ref' | 'preload'> & Record<`data-${string}`, unknown>
  }

export type LinkProps<Path extends To> = Target<Path> & AnchorProps
export type NavLinkProps<Path extends To> = Target<Path> & NavAnchorProps

export const PreloadContext = /* @__PURE__ */ createContext<((href: string) => void) | null>(null)

/**
 * A link to one of the app's paths.
 *
 * @example
 * <Link to="/task/:id" params={{ id: 1 }} search={{ sortBy: 'date' }} hash="comments">Milk</Link>
 */
export const Link = /* @__PURE__ */ forwardRef<HTMLAnchorElement, LooseTarget & AnchorProps>(
  (props, ref) => <BaseLink {...useLinkProps(props)} ref={ref} />,
) as <Path extends To>(props: LinkProps<Path>) => ReactNode

/**
 * A link that knows whether it leads to the current page.
 *
 * @example
 * <NavLink to="/tasks" end activeProps={{ className: 'current' }}>Tasks</NavLink>
 */
export const NavLink = /* @__PURE__ */ forwardRef<HTMLAnchorElement, LooseTarget & NavAnchorProps>(
  ({ activeProps, ...props }, ref) => {
    const { pathname } = useLocation()
    const target = useResolvedPath(resolveTarget(props, pathname).to)
    const active = activeProps && isActive(pathname, target.pathname, props)
    return (
      <BaseNavLink {...useLinkProps(active ? withActive(props, activeProps) : props)} ref={ref} />
    )
  },
) as <Path extends To>(props: NavLinkProps<Path>) => ReactNode

function useLinkProps<Props extends LooseTarget & Extras>({ preload = true, ...props }: Props) {
  const load = useContext(PreloadContext)
  const resolved = resolveTarget(props as Props, useLocation().pathname)
  const handlers: Record<string, (event: unknown) => void> = {}
  for (const name of preload ? ['onMouseEnter', 'onFocus', 'onTouchStart'] : []) {
    handlers[name] = (event) => {
      ;(props as Partial<typeof handlers>)[name]?.(event)
      load?.(resolved.to)
    }
  }
  return { ...resolved, ...handlers }
}

// react-router's own rule. It reveals the answer only to `className`, `style` and `children`.
function isActive(
  current: string,
  target: string,
  { end, caseSensitive }: NavAnchorProps,
): boolean {
  const normal = (path: string) => (caseSensitive ? path : path.toLowerCase())
  const here = normal(current)
  const there = normal(new URL(target, 'http://localhost').pathname)
  return here === there || (!end && here.startsWith(there.replace(/(.)\/$/, '$1') + '/'))
}

function withActive<Props extends NavAnchorProps>(props: Props, active: AnchorProps): Props {
  const { className, style } = props
  const join = (own?: string) => [own, active.className].filter(Boolean).join(' ')
  return {
    ...props,
    ...active,
    className:
      typeof className === 'function'
        ? (state: base.NavLinkRenderProps) => join(className(state))
        : join(className),
    style: (state: base.NavLinkRenderProps) => ({
      ...(typeof style === 'function' ? style(state) : style),
      ...active.style,
    }),
  }
}
