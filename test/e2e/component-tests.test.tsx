// @vitest-environment happy-dom
import { useAuth } from '@app/auth'
import { createClient, useQuery } from '@app/operations'
import type { Query } from '@app/operations/server'
import { clearMocks, mockQuery, renderInContext } from '@app/operations/testing'
import { Link } from '@app/router'
import { cleanup, configure, screen } from '@testing-library/react'
import { MemoryRouter } from 'react-router-dom'
import { afterEach, expect, test } from 'vitest'

const api = createClient<{ getTask: Query<void, { id: number }> }>()

function Page() {
  const { data: user } = useAuth()
  const { data: task } = useQuery(api.getTask)
  return (
    task && (
      <Link to="/task/:id" params={{ id: task.id }}>
        {user === null ? 'Anonymous' : `User ${user?.id}`}
      </Link>
    )
  )
}

configure({ asyncUtilTimeout: 20_000 })
afterEach(() => {
  cleanup()
  clearMocks()
})

test.each([
  [{ id: 7 }, 'User 7'],
  [undefined, 'Anonymous'],
])('a component with a link and useAuth renders for %o', async (user, text) => {
  mockQuery(api.getTask, { id: 1 })
  renderInContext(<Page />, { user, wrapper: MemoryRouter })
  expect((await screen.findByText(text)).getAttribute('href')).toBe('/task/1')
})
