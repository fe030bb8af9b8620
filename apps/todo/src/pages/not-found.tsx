import { Link } from '@app/router'
import type { ReactNode } from 'react'

export default function NotFound(): ReactNode {
  return (
    <div className="card notice">
      <h1>Page not found</h1>
      <Link to="/">Back to your tasks</Link>
    </div>
  )
}
