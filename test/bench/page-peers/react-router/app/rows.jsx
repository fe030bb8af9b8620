import { Link } from 'react-router'
import { makeTasks } from '../tasks.js'

export const loader = ({ params }) => makeTasks(Number(params.count))

export default function Rows({ loaderData }) {
  return (
    <ul>
      {loaderData.map((task) => (
        <li key={task.id}>
          <Link to={`/task/${task.id}`}>{task.description}</Link>
          <time>{task.createdAt.getUTCFullYear()}</time>
        </li>
      ))}
    </ul>
  )
}
