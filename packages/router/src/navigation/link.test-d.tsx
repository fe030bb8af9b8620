import { Link, Navigate, NavLink, type LinkProps, type To } from '@app/router'
import { createRef } from 'react'
import { expectTypeOf, test } from 'vitest'
import { routes } from '../../test/typed-app/routes.js'

declare const anyText: string
declare const flag: boolean
declare function compiles(...elements: unknown[]): void

test('`to` is a path of the app', () =>
  compiles(
    <Link to="/" />,
    <Link to="." search={{ page: 2 }} />,
    <Link to=".." />,
    <Link to={routes.Task.build({ params: { id: 1 } })} />,
    <Link to={flag ? '/' : '/account'} />,
    // @ts-expect-error no such path
    <Link to="/nowhere" />,
    // @ts-expect-error any string is not a path
    <Link to={anyText} />,
    // @ts-expect-error params go in `params`
    <Link to="/task/1" />,
    // @ts-expect-error no such path
    <Navigate to="/nowhere" />,
    <Navigate to="/task/:id" params={{ id: 1 }} replace />,
  ))

test('`params` is required exactly when the path has required params', () =>
  compiles(
    <Link to="/task/:id" params={{ id: 1 }} />,
    <Link to="/task/:id" params={{ id: 'a' }} />,
    <Link to="/posts/:page?" />,
    <Link to="/posts/:page?" params={{ page: 2 }} />,
    <Link to="/files/*" params={{ '*': 'a/b' }} />,
    <Link to="/feed/:name.xml" params={{ name: 'news' }} />,
    // @ts-expect-error missing
    <Link to="/task/:id" />,
    // @ts-expect-error one of the two paths needs it
    <Link to={flag ? '/' : '/task/:id'} />,
    // @ts-expect-error missing
    <Link to="/files/*" />,
    // @ts-expect-error unknown param
    <Link to="/task/:id" params={{ id: 1, other: 2 }} />,
    // @ts-expect-error neither string nor number
    <Link to="/task/:id" params={{ id: true }} />,
    // @ts-expect-error the path has none
    <Link to="/" params={{ id: 1 }} />,
  ))

test('an optional static segment is written in or out', () =>
  compiles(
    <Link to="/task/:id/details" params={{ id: 1 }} />,
    <Link to="/docs/guide/:slug" params={{ slug: 'a' }} />,
    <Link to="/guide/:slug" params={{ slug: 'a' }} />,
    // @ts-expect-error not concrete
    <Link to="/task/:id/details?" params={{ id: 1 }} />,
  ))

test('`search` takes what URLSearchParams takes', () =>
  compiles(
    <Link to="/" search="a=1" hash="top" />,
    <Link to="/" search={[['a', '1']]} />,
    <Link to="/" search={new URLSearchParams()} />,
    <Link to="/" search={{ a: '1', b: 2, c: ['x'], d: undefined }} />,
    // @ts-expect-error nested
    <Link to="/" search={{ a: { b: 1 } }} />,
  ))

test('links are checked against schemas', () =>
  compiles(
    <Link to="/order/:id/:tab" params={{ id: 1, tab: 'a' }} />,
    <Link to="/order/:id/:tab" params={{ id: 1, tab: 'a' }} search={{ sortBy: 'name', page: 2 }} />,
    <Link to="/find" search={{ q: 'milk' }} />,
    // @ts-expect-error the schema wants a number
    <Link to="/order/:id/:tab" params={{ id: 'x', tab: 'a' }} />,
    // @ts-expect-error not in the enum
    <Link to="/order/:id/:tab" params={{ id: 1, tab: 'a' }} search={{ sortBy: 'size' }} />,
    // @ts-expect-error coerced, but still a number
    <Link to="/order/:id/:tab" params={{ id: 1, tab: 'a' }} search={{ page: 'two' }} />,
    // @ts-expect-error unknown key
    <Link to="/find" search={{ q: 'milk', other: 1 }} />,
    // @ts-expect-error `q` is required
    <Link to="/find" />,
  ))

test("react-router's props and refs pass through", () =>
  compiles(
    <Link to="/" ref={createRef<HTMLAnchorElement>()} replace state={1} target="_blank" />,
    <NavLink
      to="/"
      end
      caseSensitive
      activeProps={{ className: 'on', title: 'Here' }}
      className={({ isPending }) => (isPending ? 'wait' : undefined)}
      style={({ isTransitioning }) => ({ opacity: isTransitioning ? 0 : 1 })}
    >
      {({ isActive }) => {
        expectTypeOf(isActive).toEqualTypeOf<boolean>()
        return null
      }}
    </NavLink>,
    <NavLink to="/" activeProps={{ 'data-on': true }} />,
    // @ts-expect-error only a NavLink takes a function
    <Link to="/" className={() => ''} />,
    // @ts-expect-error missing params
    <NavLink to="/task/:id" />,
  ))

function Button<Path extends To>(props: LinkProps<Path>) {
  return <Link className="button" {...props} />
}

test('a wrapper keeps the checks', () =>
  compiles(
    <Button to="/task/:id" params={{ id: 1 }} />,
    // @ts-expect-error missing params
    <Button to="/task/:id" />,
  ))

export const withinTheRoute = [
  <Link key={1} from="/order/:id/:tab" to="." search={{ sortBy: 'name' }} />,
  // @ts-expect-error not a value of the current route's schema
  <Link key={2} from="/order/:id/:tab" to="." search={{ sortBy: 'size' }} />,
  // @ts-expect-error no such route
  <Link key={3} from="/nowhere" to="." />,
]
