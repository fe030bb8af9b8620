import { operations, useAction } from '@app/operations'
import { Link } from '@app/router'
import type { ReactNode } from 'react'
import type { Task } from '#entities'
import { matches, type Filter } from '../filter'
import { InlineError } from './states'

export function TaskList({ tasks, filter }: { tasks: Task[]; filter: Filter }): ReactNode {
  const updateTask = useAction(operations.updateTask, {
    optimisticUpdates: [
      {
        getQuerySpecifier: () => [operations.getTasks],
        updateQuery: (change, tasks) =>
          tasks.map((task) => (task.id === change.id ? { ...task, ...change } : task)),
      },
    ],
  })
  const deleteTask = useAction(operations.deleteTask)
  const shown = tasks.filter((task) => matches(task, filter))

  return (
    <>
      {shown.length === 0 && (
        <div className="notice">
          <strong>{tasks.length === 0 ? 'Nothing to do yet' : 'No task matches'}</strong>
          {tasks.length === 0 ? 'Add your first task above.' : 'Try another filter or search.'}
        </div>
      )}
      <ul className="tasks">
        {shown.map(({ id, description, isDone }) => (
          <li key={id} data-done={isDone}>
            <input
              type="checkbox"
              aria-label={description}
              checked={isDone}
              onChange={() => void updateTask({ id, isDone: !isDone })}
            />
            <Link to="/task/:id" params={{ id }}>
              {description}
            </Link>
            <button
              type="button"
              className="quiet"
              aria-label={`Delete ${description}`}
              onClick={() => void deleteTask({ id })}
            >
              Delete
            </button>
          </li>
        ))}
      </ul>
      <InlineError error={updateTask.error ?? deleteTask.error} />
    </>
  )
}
