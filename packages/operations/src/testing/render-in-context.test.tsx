// @vitest-environment happy-dom
import { cleanup, configure, fireEvent, screen } from '@testing-library/react'
import { createContext, useContext, type ReactNode } from 'react'
import { afterEach, expect, test } from 'vitest'
import { api, ticks } from '../../test/task-app.js'
import { HttpError, useAction, useQuery, useSuspenseQuery } from '../index.js'
import { clearMocks, mockAction, mockQuery, renderInContext } from './index.js'

configure({ asyncUtilTimeout: 20_000 })
afterEach(() => {
  cleanup()
  clearMocks()
})

function Tasks() {
  const { data, error } = useQuery(api.getTasks, undefined, { live: true })
  const save = useAction(api.saveTask)
  return (
    <button onClick={() => save({ id: 1, isDone: true })}>
      {error ? `${error.statusCode} ${error.message}` : ticks(data)}
    </button>
  )
}

test.each([true, false])('each render starts with an empty cache (%s)', async (isDone) => {
  mockQuery(api.getTasks, [{ id: 1, isDone }])
  const { container } = renderInContext(<Tasks />)
  expect(container.textContent).toBe('')
  expect(await screen.findByText(isDone ? 'x' : '-')).toBeTruthy()
})

test('a mock may fail, and is not retried', async () => {
  const { calls } = mockQuery(api.getTasks, () => {
    throw new HttpError(503, 'Down')
  })
  renderInContext(<Tasks />)
  await screen.findByText('503 Down')
  expect(calls).toHaveLength(1)
})

test('a mocked action records its calls and refetches', async () => {
  const tasks = [{ id: 1, isDone: false }]
  mockQuery(api.getTasks, () => tasks)
  const { calls } = mockAction(api.saveTask, (task) => (tasks[0] = task))
  renderInContext(<Tasks />)
  fireEvent.click(await screen.findByText('-'))
  await screen.findByText('x')
  expect(calls).toEqual([{ id: 1, isDone: true }])
})

test('a wrapper, suspense and rerender work together', async () => {
  const Label = createContext('')
  const wrapper = ({ children }: { children: ReactNode }) => <Label value="Task">{children}</Label>
  const Task = ({ id }: { id: number }) =>
    `${useContext(Label)} ${useSuspenseQuery(api.getTask, { id }).data.id}`
  const { calls } = mockQuery(api.getTask, ({ id }) => ({ id: id * 10, isDone: false }))
  const { rerender, findByText } = renderInContext(<Task id={1} />, { wrapper })
  await findByText('Task 10')
  rerender(<Task id={2} />)
  await findByText('Task 20')
  expect(calls).toEqual([{ id: 1 }, { id: 2 }])
})
