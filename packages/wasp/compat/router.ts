// The parts of react-router 5 that this app uses, on top of version 7.
import { createElement, useMemo, type ComponentType, type ReactNode } from 'react'
import {
  Navigate,
  useLocation,
  useNavigate,
  useParams,
  type Location,
  type To,
} from 'react-router-dom'

type Target = To | { pathname?: string; search?: string; hash?: string; state?: unknown }

export interface History {
  location: Location
  push(to: Target, state?: unknown): void
  replace(to: Target, state?: unknown): void
  go(steps: number): void
  goBack(): void
  goForward(): void
}

export interface Match<Params = Record<string, string>> {
  params: Params
  url: string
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
  const history = useMemo(() => ({}), [])
  return Object.assign(history, {
    location,
    push: (to: Target, state = stateOf(to)) => void navigate(to, { state }),
    replace: (to: Target, state = stateOf(to)) => void navigate(to, { state, replace: true }),
    go: (steps: number) => void navigate(steps),
    goBack: () => void navigate(-1),
    goForward: () => void navigate(1),
  })
}

export function Redirect({ to, push }: { to: Target; push?: boolean }): ReactNode {
  return createElement(Navigate, { to, state: stateOf(to), replace: !push })
}

/** Gives a component `history`, `location` and `match`. */
export function withRouter<Props extends object>(
  // With `void`, TypeScript need not work out what a page returns, which depends on the routes.
  Component: ((props: Props) => void) | (new (props: Props) => unknown),
): (props: Omit<Props, keyof RouteComponentProps>) => ReactNode {
  return function WithRouter(props) {
    const history = useHistory()
    const { location } = history
    const match = { params: useParams(), url: location.pathname }
    const all = { history, location, match, ...props }
    return createElement(Component as ComponentType<object>, all)
  }
}
