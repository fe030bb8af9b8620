import { operations, useAction, useQuery } from '@app/operations'
import { useNavigate, useParams, type AuthPageProps } from '@app/router'
import type { ReactNode } from 'react'
import { Attachments } from '../components/attachments'
import { Avatar } from '../components/avatar'
import { Problem } from '../components/problem'
import { QuickForm } from '../components/quick-form'
import { Recap } from '../components/recap'
import { Section } from '../components/section'
import { formatTime } from '../format-time'
import { stages } from '../stages'

export default function CardPage({ user }: AuthPageProps): ReactNode {
  const { id } = useParams('/board/card/:id')
  const navigate = useNavigate()
  const { data: card, error } = useQuery(operations.getCard, { id }, { live: true })
  const updateCard = useAction(operations.cards.update)
  const deleteCard = useAction(operations.cards.delete)
  if (error || !card) return <Problem error={error} />

  const { isArchived } = card
  const stage = stages.find(({ id }) => id === card.stage)?.label
  // A failure is shown through deleteCard.error.
  const remove = () =>
    deleteCard({ id }).then(
      () => navigate('/board'),
      () => {},
    )

  return (
    <article className="mx-auto max-w-2xl space-y-4">
      <h1>{card.title}</h1>
      <div className="flex items-center gap-1 text-sm text-muted">
        <p className="mr-auto">
          {isArchived ? 'Archived' : stage} · added by {card.author?.username ?? 'a webhook'}
        </p>
        <button className="quiet" onClick={() => void updateCard({ id, isArchived: !isArchived })}>
          {isArchived ? 'Restore' : 'Archive'}
        </button>
        {card.authorId === user.id && (
          <button className="quiet" onClick={() => void remove()}>
            Delete
          </button>
        )}
      </div>
      <Problem error={updateCard.error ?? deleteCard.error} />
      <Section title="Comments">
        <ul className="space-y-4 pb-2 empty:hidden">
          {card.comments.map(({ id, author, createdAt, text }) => (
            <li key={id} className="flex gap-3">
              <Avatar name={author.username} className="size-8" />
              <div>
                <p className="text-sm text-muted">
                  <strong className="text-ink">{author.username}</strong> {author.role} ·{' '}
                  {formatTime(createdAt)}
                </p>
                <p className="wrap-anywhere">{text}</p>
              </div>
            </li>
          ))}
        </ul>
        <QuickForm
          label="Your comment"
          placeholder="Write a comment"
          button="Send"
          onSubmit={(text) => operations.addComment({ cardId: id, text })}
        />
      </Section>
      <Attachments key={`files ${id}`} cardId={id} />
      <Recap key={`recap ${id}`} cardId={id} />
    </article>
  )
}
