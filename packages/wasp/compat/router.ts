// The parts of react-router 5 that this app uses, on top of version 7.
import {
  Children,
  createContext,
  createElement,
  isValidElement,
  useContext,
  useEffect,
  useRef,
  useState,
  type ComponentType,
  type ReactElement,
  type ReactNode,
} from 'react'
import {
  matchPath,
  Navigate,
  useLocation,
  useNavigate,
  useNavigationType,
  useParams,
  type Location,
  type To,
} from 'react-router-dom'

type Target = To | { pathname?: string; search?: string; hash?: string; state?: unknown }

type Listener = (location: Location, action: string) => void

export interface History {
  location: Location
  push(to: Target, state?: unknown): void
  replace(to: Target, state?: unknown): void
  go(steps: number): void
  goBack(): void
  goForward(): void
  listen(listener: Listener): () => void
}

export interface Match<Params = Record<string, string>> {
  params: Params
  url: string
  path: string
}

export interface RouteComponentProps<Params = Record<string, string>> {
  history: History
  location: Location
  match: Match<Params>
}

const stateOf = (to: Target) => (typeof to === 'object' && 'state' in to ? to.state : undefined)

export function useHistory(): History {
  const navigate = useNavigate()
  const location = useLocation()
  // One object for the component's life, as effects list it among their dependencies.
  const [{ history, listeners, mounted, onMount }] = useState(() => {
    let onMount = () => {}
    const mounted = new Promise<void>((resolve) => (onMount = resolve))
    return { history: {}, listeners: new Set<Listener>(), mounted, onMount }
  })
  useEffect(onMount, [onMount])
  const action = useNavigationType()
  const last = useRef(location)
  useEffect(() => {
    if (last.current !== location) for (const listener of listeners) listener(location, action)
    last.current = location
  }, [listeners, location, action])
  // Version 7 ignores a move during the first render, where 5 made it.
  const move = (to: Target | number, options?: object) =>
    void mounted.then(() => navigate(to as To, options))
  return Object.assign(history, {
    location,
    push: (to: Target, state = stateOf(to)) => move(to, { state }),
    replace: (to: Target, state = stateOf(to)) => move(to, { state, replace: true }),
    go: (steps: number) => move(steps),
    goBack: () => move(-1),
    goForward: () => move(1),
    listen(listener: Listener) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
  })
}

export function Redirect({
  to,
  push,
}: {
  to: Target
  push?: boolean
  from?: string
  exact?: boolean
}): ReactNode {
  return createElement(Navigate, { to, state: stateOf(to), replace: !push })
}

const MatchContext = createContext<Match | null>(null)

function matchOf({ path, exact = false }: RouteProps, pathname: string): Match | null {
  for (const pattern of [path ?? '/'].flat()) {
    const found = matchPath({ path: pattern, end: exact && path !== undefined }, pathname)
    if (found)
      return { params: found.params as Match['params'], url: found.pathname, path: pattern }
  }
  return null
}

export function useRouteMatch<Params = Match['params']>(): Match<Params>
export function useRouteMatch<Params = Match['params']>(
  path: string | RouteProps,
): Match<Params> | null
export function useRouteMatch(path?: string | RouteProps): Match | null {
  const { pathname } = useLocation()
  const params = useParams() as Match['params']
  const nearest = useContext(MatchContext) ?? { params, url: pathname, path: pathname }
  return path ? matchOf(typeof path === 'string' ? { path } : path, pathname) : nearest
}

/** Gives a component `history`, `location` and `match`. `prefixes` is for a path like `/@:name`. */
export function withRouter<Props extends object>(
  // With `void`, TypeScript need not work out what a page returns, which depends on the routes.
  Component: ((props: Props) => void) | (new (props: Props) => unknown),
  prefixes: Record<string, string> = {},
): (props: Omit<Props, keyof RouteComponentProps>) => ReactNode {
  return function WithRouter(props) {
    const history = useHistory()
    const match = useRouteMatch()
    const params = { ...match.params }
    for (const [name, prefix] of Object.entries(prefixes)) {
      if (!params[name]?.startsWith(prefix)) return null
      params[name] = params[name].slice(prefix.length)
    }
    const all = { history, location: history.location, match: { ...match, params }, ...props }
    return createElement(Component as ComponentType<object>, all)
  }
}

interface RouteProps {
  path?: string | string[]
  exact?: boolean
  // oxlint-disable-next-line typescript/no-explicit-any -- a component may take any of the props
  component?: ComponentType<any>
  render?(props: RouteComponentProps): ReactNode
  children?: ReactNode
}

/** Its params are in `match`, and not in `useParams`. */
export function Route(props: RouteProps): ReactNode {
  const history = useHistory()
  const match = matchOf(props, history.location.pathname)
  if (!match) return null
  const given = { history, location: history.location, match }
  const { children, component, render } = props
  const content = children ?? (component ? createElement(component, given) : render?.(given))
  return createElement(MatchContext.Provider, { value: match }, content)
}

export function Switch({ children }: { children?: ReactNode }): ReactNode {
  const { pathname } = useLocation()
  const routes = Children.toArray(children).filter(isValidElement) as ReactElement<
    RouteProps & { from?: string }
  >[]
  return routes.find(({ props }) => matchOf({ path: props.from, ...props }, pathname)) ?? null
}

/** The app has a router already, and version 7 allows no second one inside it. */
export function BrowserRouter({ children }: { children?: ReactNode }): ReactNode {
  return children
}
