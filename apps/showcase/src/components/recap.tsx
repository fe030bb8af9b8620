import { operations, useStream } from '@app/operations'
import type { ReactNode } from 'react'
import { Problem } from './problem'
import { Section } from './section'

export function Recap({ cardId }: { cardId: number }): ReactNode {
  const { start, cancel, values, status, isActive, error } = useStream(operations.recapCard)

  return (
    <Section title="Recap">
      <p aria-live="polite" aria-busy={isActive} className="wrap-anywhere empty:hidden">
        {values.join('')}
        {status === 'cancelled' && <span className="text-muted">(stopped)</span>}
      </p>
      <button className="quiet panel" onClick={isActive ? cancel : () => void start({ cardId })}>
        {isActive ? 'Stop' : 'Catch me up'}
      </button>
      <Problem error={error} />
    </Section>
  )
}
