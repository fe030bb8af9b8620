import { operations, useAction, useQuery } from '@app/operations'
import type { ReactNode } from 'react'
import { CardTile } from '../components/card-tile'
import { ImportButton } from '../components/import-button'
import { Problem } from '../components/problem'
import { QuickForm } from '../components/quick-form'
import { stages } from '../stages'

export default function Board(): ReactNode {
  const { data: cards = [], error } = useQuery(operations.getBoard, undefined, { live: true })
  const updateCard = useAction(operations.cards.update, {
    optimisticUpdates: [
      {
        getQuerySpecifier: () => [operations.getBoard],
        updateQuery: (change, cards) =>
          cards.map((card) => (card.id === change.id ? { ...card, ...change } : card)),
      },
    ],
  })

  return (
    <>
      <div className="flex items-baseline justify-between gap-4">
        <h1>Team board</h1>
        <ImportButton />
      </div>
      <Problem error={error ?? updateCard.error} />
      <div className="mt-5 grid grid-cols-1 items-start gap-4 md:grid-cols-3">
        {stages.map(({ id: stage, label, dot }) => {
          const here = cards.filter((card) => card.stage === stage)
          return (
            <section key={stage} aria-label={label} className="space-y-2 rounded-2xl bg-well p-2.5">
              <h2 className="flex items-center gap-2 px-2 py-1.5 text-sm font-semibold">
                <span className={`size-2 rounded-full ${dot}`} />
                {label}
                <span className="font-normal text-muted">{here.length}</span>
              </h2>
              <ul className="space-y-2">
                {here.map((card) => (
                  <CardTile
                    key={card.id}
                    card={card}
                    onMove={(stage) => void updateCard({ id: card.id, stage })}
                  />
                ))}
              </ul>
              <QuickForm
                label={`Add a card to ${label}`}
                placeholder="+ Add a card"
                onSubmit={(title) => operations.cards.create({ title, stage })}
              />
            </section>
          )
        })}
      </div>
    </>
  )
}
