import { operations, useQuery } from '@app/operations'
import type { ReactNode } from 'react'
import { Brand } from '../components/brand'
import { Problem } from '../components/problem'

// The server and the browser must write the same text, so neither uses its own locale or zone.
const day = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeZone: 'UTC' })

/** Rendered on the server, and cached until a card changes. Its route says so; nothing here does. */
export default function Shipped(): ReactNode {
  const { data: cards, error } = useQuery(operations.getShipped)
  return (
    <>
      <title>What we shipped · Huddle</title>
      <meta name="description" content="The work that the team has finished, newest first." />
      <header className="py-5">
        <Brand />
      </header>
      <main className="mx-auto max-w-2xl space-y-4">
        <h1>What we shipped</h1>
        <Problem error={error} />
        <ul className="panel divide-y divide-line empty:hidden">
          {cards?.map(({ id, title, updatedAt }) => (
            <li key={id} className="flex justify-between gap-4 px-4 py-3">
              <span className="wrap-anywhere">{title}</span>
              <time dateTime={updatedAt.toISOString()} className="shrink-0 text-sm text-muted">
                {day.format(updatedAt)}
              </time>
            </li>
          ))}
        </ul>
      </main>
    </>
  )
}
