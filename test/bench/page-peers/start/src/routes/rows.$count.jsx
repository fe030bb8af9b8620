import { createFileRoute, Link } from '@tanstack/react-router'
import { createServerFn } from '@tanstack/react-start'
import { makeTasks } from '../../tasks.js'

const getRows = createServerFn()
  .validator((count) => Number(count))
  .handler(({ data }) => makeTasks(data))

export const Route = createFileRoute('/rows/$count')({
  loader: ({ params }) => getRows({ data: params.count }),
  component: Rows,
})

function Rows() {
  return (
    <ul>
      {Route.useLoaderData().map((task) => (
        <li key={task.id}>
          <Link to="/task/$id" params={{ id: String(task.id) }}>
            {task.description}
          </Link>
          <time>{task.createdAt.getUTCFullYear()}</time>
        </li>
      ))}
    </ul>
  )
}
