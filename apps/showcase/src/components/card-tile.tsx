import type { operations } from '@app/operations'
import { Link } from '@app/router'
import type { ReactNode } from 'react'
import type { Stage } from '#entities'
import { stages } from '../stages'
import { Avatar } from './avatar'

interface Props {
  card: Awaited<ReturnType<typeof operations.getBoard>>[number]
  onMove(stage: Stage): void
}

export function CardTile({ card, onMove }: Props): ReactNode {
  const index = stages.findIndex(({ id }) => id === card.stage)
  const moves = [
    { stage: stages[index - 1], arrow: 'm10 4-4 4 4 4' },
    { stage: stages[index + 1], arrow: 'm6 4 4 4-4 4' },
  ]
  const author = card.author?.username ?? 'webhook'
  const { comments } = card._count

  return (
    <li className="panel p-3.5 pb-2">
      <Link
        to="/board/card/:id"
        params={{ id: card.id }}
        className="font-medium wrap-anywhere hover:text-brand"
      >
        {card.title}
      </Link>
      <div className="mt-2 flex items-center gap-2 text-sm text-muted">
        <Avatar name={author} />
        <span className="mr-auto truncate">
          {author}
          {comments > 0 && ` · ${comments} ${comments === 1 ? 'comment' : 'comments'}`}
        </span>
        {moves.map(
          ({ stage, arrow }) =>
            stage && (
              <button
                key={arrow}
                type="button"
                className="quiet -mr-2"
                aria-label={`Move ${card.title} to ${stage.label}`}
                onClick={() => onMove(stage.id)}
              >
                <svg viewBox="0 0 16 16" className="size-4 fill-none stroke-current stroke-2">
                  <path d={arrow} strokeLinecap="round" strokeLinejoin="round" />
                </svg>
              </button>
            ),
        )}
      </div>
    </li>
  )
}
