// @vitest-environment happy-dom
import { act, fireEvent, screen } from '@testing-library/react'
import { createRef, type ReactNode } from 'react'
import { expect, test, vi } from 'vitest'
import { address, lazy, pageText, renderRoutes } from '../../test/render-routes.js'
import { defineRoutes, Link, Navigate, NavLink, Outlet, useNavigate, useParams } from '../index.js'

/** Shows `ui` in a layout, above the id of the task that is open. */
async function show(path: string, ui: ReactNode, options = {}) {
  const layout = lazy(() => (
    <>
      {ui}
      <Outlet />
    </>
  ))
  const other = vi.fn(lazy(() => <h1>other</h1>))
  const Task = () => <h1>{useParams('/task/:id').id}</h1>
  const routes = defineRoutes({
    Task: { path: '/task/:id/details?', page: lazy(Task), layout },
    Other: { path: '/other', page: other, layout },
    Away: { path: '/away', page: lazy(() => <Navigate to="/task/:id" params={{ id: 9 }} />) },
  })
  return { other, router: await renderRoutes(path, routes, options) }
}

const link = (name: string) => screen.getByText<HTMLAnchorElement>(name)

test.each([0, 'x/y', '50% off', 'é', 'a%2Fb'])('the page reads back the param %j', async (id) => {
  await show(
    '/other',
    <Link to="/task/:id" params={{ id }}>
      go
    </Link>,
  )
  fireEvent.click(link('go'))
  await expect.poll(pageText).toBe(`go${id}`)
})

test('`.` and `..` follow the URL, from a layout and under baseDir', async () => {
  const ui = (
    <>
      <Link to="." search={{ a: 1 }}>
        here
      </Link>
      <Link to="..">up</Link>
    </>
  )
  await show('/shop/task/a%20b/details?old=1', ui, { baseDir: '/shop/' })
  expect(link('here').getAttribute('href')).toBe('/shop/task/a%20b/details?a=1')
  expect(link('up').getAttribute('href')).toBe('/shop/task/a%20b')
})

test("refs, handlers and react-router's props pass through; preloading can be turned off", async () => {
  const ref = createRef<HTMLAnchorElement>()
  const onFocus = vi.fn()
  const { other, router } = await show(
    '/task/1',
    <>
      <Link to="/other" preload={false}>
        cold
      </Link>
      <Link to="/other" ref={ref} onFocus={onFocus} replace state="kept">
        warm
      </Link>
    </>,
  )
  expect(ref.current).toBe(link('warm'))
  fireEvent.focus(link('cold'))
  expect(other).not.toHaveBeenCalled()
  fireEvent.focus(link('warm'))
  expect([other.mock.calls.length, onFocus.mock.calls.length]).toEqual([1, 1])
  fireEvent.click(link('warm'))
  await expect.poll(address).toBe('/other')
  expect(router.state).toMatchObject({ historyAction: 'REPLACE', location: { state: 'kept' } })
})

test.each([
  ['/task/%C3%A9', {}, true],
  ['/task/%C3%A9/details', {}, true],
  ['/task/%C3%A9/details', { end: true }, false],
  ['/TASK/%C3%A9', {}, true],
  ['/TASK/%C3%A9', { caseSensitive: true }, false],
  ['/task/%C3%A9s', {}, false],
])('at %s with %j, activeProps and isActive agree on %s', async (path, props, active) => {
  await show(
    path,
    <NavLink
      to="/task/:id"
      params={{ id: 'é' }}
      {...props}
      className={() => 'own'}
      style={{ top: 1 }}
      activeProps={{ className: 'on', style: { left: 2 }, title: 'Here' }}
    >
      {({ isActive }) => `active ${isActive}`}
    </NavLink>,
  )
  const { className, title, style } = link(`active ${active}`)
  expect([className, title, style.top, style.left]).toEqual(
    active ? ['own on', 'Here', '1px', '2px'] : ['own', '', '1px', ''],
  )
})

test('useNavigate keeps its identity, and resolves `..` from the current page', async () => {
  const seen = new Set<ReturnType<typeof useNavigate>>()
  const Probe = () => void seen.add(useNavigate())
  await show('/other', <Probe />)
  const navigate = [...seen].at(-1)!
  seen.clear()

  await act(async () => navigate({ to: '/task/:id/details', params: { id: 1 }, hash: 'top' }))
  await expect.poll(pageText).toBe('1')
  expect(address()).toBe('/task/1/details#top')
  await act(async () => navigate('..', { search: { a: 1 } }))
  await expect.poll(address).toBe('/task/1?a=1')
  expect([...seen]).toEqual([navigate])
})

test('Navigate goes when it is rendered', async () => {
  await show('/away', null)
  await expect.poll(pageText).toBe('9')
})
