import { crud, HttpError, query } from '@app/operations/server'
import { z } from 'zod'
import { id, teammate, title } from './fields'

// No operation here lists its entities: the server sees which models each call reads and writes.

export const getBoard = query({
  authRequired: true,
  handler: (_args, { entities }) =>
    entities.Card.findMany({
      where: { isArchived: false },
      include: { author: teammate, _count: { select: { comments: true } } },
      orderBy: { id: 'asc' },
    }),
})

export const getCard = query({
  authRequired: true,
  input: z.object({ id }),
  async handler({ id }, { entities }) {
    const card = await entities.Card.findUnique({
      where: { id },
      include: {
        author: teammate,
        comments: { include: { author: teammate }, orderBy: { id: 'asc' } },
      },
    })
    if (!card) throw new HttpError(404, 'There is no such card.')
    return card
  },
})

/** Anyone on the team may move or archive a card. Only its author may delete it. */
export const cards = crud('Card', {
  getAll: { where: () => ({ isArchived: true }), orderBy: { updatedAt: 'desc' }, pageSize: 10 },
  create: {
    fields: ['title', 'stage'],
    input: z.object({ title }),
    set: ({ user }) => ({ authorId: user.id }),
  },
  update: { where: 'all', fields: ['stage', 'isArchived'] },
  delete: { where: ({ user }) => ({ authorId: user.id }) },
})
