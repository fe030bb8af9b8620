import { operations, useInfiniteQuery } from '@app/operations'
import { Link } from '@app/router'
import type { ReactNode } from 'react'
import { Problem } from '../components/problem'
import { formatTime } from '../format-time'

export default function Archive(): ReactNode {
  const archive = useInfiniteQuery(operations.cards.getAll, {
    initialPageParam: null as string | null,
    getPageArgs: (cursor) => ({ cursor }),
    getNextPageParam: (page) => page.nextCursor,
  })
  const cards = archive.data?.pages.flatMap((page) => page.items)

  return (
    <div className="mx-auto max-w-2xl space-y-4">
      <h1>Archive</h1>
      {cards?.length === 0 && <p className="text-muted">Finished cards come here by themselves.</p>}
      <ul aria-label="Archived cards" className="panel divide-y divide-line empty:hidden">
        {cards?.map(({ id, title, updatedAt }) => (
          <li key={id} className="flex flex-wrap items-baseline justify-between gap-x-4 px-4 py-3">
            <Link to="/board/card/:id" params={{ id }} className="wrap-anywhere hover:text-brand">
              {title}
            </Link>
            <span className="text-sm text-muted">{formatTime(updatedAt)}</span>
          </li>
        ))}
      </ul>
      <Problem error={archive.error} />
      {archive.hasNextPage && (
        <button
          className="button"
          disabled={archive.isFetchingNextPage}
          onClick={() => void archive.fetchNextPage()}
        >
          Show more
        </button>
      )}
    </div>
  )
}
