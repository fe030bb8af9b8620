import { HttpError } from '@app/operations'
import type { ReactNode } from 'react'

export function Problem({ error }: { error: Error | null }): ReactNode {
  if (!error) return null
  return (
    <p role="alert" className="py-2 text-sm text-danger">
      {explain(error)}
    </p>
  )
}

function explain(error: Error): string {
  if (!(error instanceof HttpError) || error.statusCode >= 500) {
    return 'Something went wrong. Please try again.'
  }
  const data = error.data as { issues?: { message: string }[] } | undefined
  return data?.issues?.[0]?.message ?? error.message
}
