import { action, HttpError } from '@app/operations/server'
import { z } from 'zod'
import { id } from './fields'
import { mailComment } from './jobs'

const text = z.string().trim().min(1, 'Write something.').max(2000)

export const addComment = action({
  authRequired: true,
  input: z.object({ cardId: id, text }),
  // The comment and its job commit together: no mail for a lost comment, and no lost mail.
  handler: ({ cardId, text }, context) =>
    context.transaction(async ({ entities, user }) => {
      const card = await entities.Card.findUnique({ where: { id: cardId } })
      if (!card) throw new HttpError(404, 'There is no such card.')
      const comment = await entities.Comment.create({ data: { cardId, text, authorId: user.id } })
      if (card.authorId !== user.id) await mailComment.submit({ id: comment.id })
    }),
})
