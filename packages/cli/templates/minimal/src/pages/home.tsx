import { operations, useQuery } from '@app/operations'
import type { ReactNode } from 'react'

export default function Home(): ReactNode {
  const { data, error } = useQuery(operations.getStatus)

  return (
    <>
      <img src="/favicon.svg" alt="" width={48} height={48} />
      <h1>Your app is running</h1>
      <p role="status">
        {data
          ? `The server answered at ${data.time.toLocaleTimeString()}.`
          : (error?.message ?? 'Asking the server…')}
      </p>
      <ul className="list">
        <li>
          Change this page <code>src/pages/home.tsx</code>
        </li>
        <li>
          Write a query <code>src/server/status.ts</code>
        </li>
        <li>
          Add a model <code>schema.prisma</code>
        </li>
        <li>
          See the whole app <code>app.ts</code>
        </li>
      </ul>
    </>
  )
}
