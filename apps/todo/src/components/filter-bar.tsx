import { Link, useNavigate } from '@app/router'
import { useEffect, useRef, type ReactNode } from 'react'
import { statuses, type Filter } from '../filter'

export function FilterBar({ filter }: { filter: Filter }): ReactNode {
  const navigate = useNavigate()
  const input = useRef<HTMLInputElement>(null)

  // The URL follows typing a moment later, so it fills the field only while nobody types in it.
  useEffect(() => {
    if (input.current && input.current !== document.activeElement) {
      input.current.value = filter.q ?? ''
    }
  }, [filter.q])

  function search(text: string): void {
    navigate({ to: '/', search: { ...filter, q: text || undefined }, replace: true })
  }

  return (
    <div className="filters">
      <nav aria-label="Status">
        {statuses.map((status) => (
          <Link
            key={status}
            to="/"
            search={{ ...filter, status: status === 'all' ? undefined : status }}
            aria-current={status === (filter.status ?? 'all')}
          >
            {status}
          </Link>
        ))}
      </nav>
      <input
        ref={input}
        type="search"
        aria-label="Search"
        placeholder="Search"
        onChange={(event) => search(event.target.value)}
      />
    </div>
  )
}
