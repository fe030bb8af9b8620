import { operations, useQuery } from '@app/operations'
import { useSearch } from '@app/router'
import type { ReactNode } from 'react'
import { FilterBar } from '../components/filter-bar'
import { NewTaskForm } from '../components/new-task-form'
import { Failure, Loading } from '../components/states'
import { TaskList } from '../components/task-list'

export default function Tasks(): ReactNode {
  const filter = useSearch('/')
  const { data: tasks, error, refetch } = useQuery(operations.getTasks)
  const open = tasks?.filter((task) => !task.isDone).length

  return (
    <>
      <div className="heading">
        <h1>Your tasks</h1>
        {tasks && tasks.length > 0 && <p>{open === 0 ? 'All done' : `${open} to go`}</p>}
      </div>
      <NewTaskForm />
      <section className="card" aria-label="Tasks">
        <FilterBar filter={filter} />
        {tasks ? (
          <TaskList tasks={tasks} filter={filter} />
        ) : error ? (
          <Failure error={error} onRetry={() => void refetch()} />
        ) : (
          <Loading />
        )}
      </section>
    </>
  )
}
