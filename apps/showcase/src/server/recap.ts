import { setTimeout as sleep } from 'node:timers/promises'
import { stream } from '@app/operations/server'
import { z } from 'zod'
import { id, teammate } from './fields'
import { withCard } from './with-card'

/** Retells a card word by word, at the pace of a language model, whose place it takes. */
export const recapCard = stream({
  input: z.object({ cardId: id }),
  use: [withCard],
  timeout: 120_000,
  async *handler(_args, { entities, card, signal }) {
    const comments = await entities.Comment.findMany({
      where: { cardId: card.id },
      include: { author: teammate },
      orderBy: { id: 'desc' },
      take: 5,
    })
    const sentences = [
      `This card is about “${card.title}”.`,
      ...comments.reverse().map(({ author, text }) => `${author.username} wrote: “${text}”`),
      comments.length > 0 ? 'That is the latest.' : 'Nobody has commented yet.',
    ]
    for (const word of sentences.join(' ').split(/\s+/).slice(0, 1000)) {
      yield `${word} `
      await sleep(80, undefined, { signal })
    }
  },
})
