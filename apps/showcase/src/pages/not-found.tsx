import { Link } from '@app/router'
import type { ReactNode } from 'react'

export default function NotFound(): ReactNode {
  return (
    <main className="space-y-6 py-32 text-center">
      <h1>Page not found</h1>
      <Link to="/board" className="button">
        Go to the board
      </Link>
    </main>
  )
}
