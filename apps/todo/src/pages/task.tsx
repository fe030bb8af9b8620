import { operations, useAction, useQuery } from '@app/operations'
import { Link, useParams } from '@app/router'
import type { ReactNode } from 'react'
import { Failure, InlineError, Loading } from '../components/states'

const dateFormat = new Intl.DateTimeFormat(undefined, { dateStyle: 'long', timeStyle: 'short' })

export default function TaskPage(): ReactNode {
  const { id } = useParams('/task/:id')
  const { data: task, error, refetch } = useQuery(operations.getTask, { id })
  const updateTask = useAction(operations.updateTask, {
    optimisticUpdates: [
      {
        getQuerySpecifier: ({ id }) => [operations.getTask, { id }],
        updateQuery: (change, task) => ({ ...task, ...change }),
      },
    ],
  })

  return (
    <>
      <Link to="/" className="back">
        All tasks
      </Link>
      <article className="card">
        {error ? (
          <Failure error={error} onRetry={() => void refetch()} />
        ) : task ? (
          <div className="details">
            <h1>{task.description}</h1>
            <dl>
              <dt>Status</dt>
              <dd>{task.isDone ? 'Done' : 'Open'}</dd>
              <dt>Added</dt>
              <dd>{dateFormat.format(task.createdAt)}</dd>
            </dl>
            <button type="button" onClick={() => void updateTask({ id, isDone: !task.isDone })}>
              {task.isDone ? 'Reopen' : 'Mark as done'}
            </button>
            <InlineError error={updateTask.error} />
          </div>
        ) : (
          <Loading />
        )}
      </article>
    </>
  )
}
