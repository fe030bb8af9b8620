// @vitest-environment happy-dom
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { useAuth } from '@app/auth'
import { renderInContext } from '@app/operations/testing'
import { act, cleanup, configure, renderHook, screen } from '@testing-library/react'
import { MemoryRouter } from 'react-router-dom'
import { createProject } from 'test-support/project'
import { root } from 'test-support/repo'
import { afterAll, afterEach, expect, test } from 'vitest'

// Files that `app import` copies into a project, where they meet every later release.
const project = createProject()
function copy(name: string) {
  project.write({ [name]: readFileSync(join(root, 'packages/wasp/compat', name), 'utf8') })
  return import(join(project.root, name))
}

configure({ asyncUtilTimeout: 20_000 })
afterEach(cleanup)
afterAll(() => project.remove())

test.each([
  [{ id: 7 }, 'true'],
  [undefined, 'false'],
])('getSessionId agrees with useAuth about %o', async (user, answer) => {
  const { getSessionId } = await copy('session.ts')
  const Page = () => useAuth().isSuccess && <output>{String(Boolean(getSessionId()))}</output>
  renderInContext(<Page />, { user })
  expect((await screen.findByRole('status')).textContent).toBe(answer)
})

test('history.listen hears each move until it is stopped', async () => {
  const { useHistory } = await copy('router.ts')
  const history = renderHook(() => useHistory(), { wrapper: MemoryRouter }).result.current
  const heard: string[] = []
  const stop = history.listen(({ pathname }: any, action: string) =>
    heard.push(`${action} ${pathname}`),
  )
  await act(async () => history.push('/a'))
  await act(async () => history.replace('/b'))
  await act(async () => history.goBack())
  stop()
  await act(async () => history.push('/c'))
  expect([heard, history.location.pathname]).toEqual([['PUSH /a', 'REPLACE /b', 'POP /'], '/c'])
})
