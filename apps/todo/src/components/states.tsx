import { HttpError } from '@app/operations'
import type { ReactNode } from 'react'

export function Loading(): ReactNode {
  return (
    <div className="loading" role="status" aria-label="Loading">
      <span />
      <span />
      <span />
    </div>
  )
}

export function Failure({ error, onRetry }: { error: Error; onRetry: () => void }): ReactNode {
  const isFinal = error instanceof HttpError && error.statusCode < 500
  return (
    <div className="notice" role="alert">
      <strong>{isFinal ? error.message : 'This could not be loaded.'}</strong>
      {!isFinal && (
        <button type="button" onClick={onRetry}>
          Try again
        </button>
      )}
    </div>
  )
}

export function InlineError({ error }: { error: Error | null }): ReactNode {
  if (!error) return null
  const isRefusal = error instanceof HttpError && error.statusCode < 500
  return (
    <p className="error" role="alert">
      {isRefusal ? error.message : 'That change could not be saved. Please try again.'}
    </p>
  )
}
