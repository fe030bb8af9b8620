import { job } from '@app/jobs'
import { z } from 'zod'
import { emailSender } from './email'
import { env } from './env'
import { id } from './fields'

const day = 24 * 60 * 60 * 1000

/** Tells a card's author about a comment. A failed send is retried. */
export const mailComment = job({
  input: z.object({ id }),
  retry: { limit: 5, delaySeconds: 30 },
  async handler({ id }, { entities }) {
    const comment = await entities.Comment.findUnique({
      where: { id },
      include: { author: true, card: { include: { author: true } } },
    })
    const to = comment?.card.author?.email
    if (!comment || !to) return
    await emailSender.send({
      to,
      subject: `${comment.author.username} commented on your card`,
      text: `${comment.card.title}\n\n${comment.text}`,
    })
  },
})

export const archiveDoneCards = job({
  schedule: { cron: '0 3 * * *' },
  async handler(_args, { entities }) {
    const cutoff = new Date(Date.now() - env.ARCHIVE_AFTER_DAYS * day)
    await entities.Card.updateMany({
      where: { stage: 'DONE', isArchived: false, updatedAt: { lt: cutoff } },
      data: { isArchived: true },
    })
  },
})
