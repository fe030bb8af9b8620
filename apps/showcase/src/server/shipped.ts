import { query } from '@app/operations/server'

/** The one thing that the team shows the public: the titles of its finished cards. */
export const getShipped = query({
  handler: (_args, { entities }) =>
    entities.Card.findMany({
      where: { stage: 'DONE' },
      select: { id: true, title: true, updatedAt: true },
      orderBy: [{ updatedAt: 'desc' }, { id: 'desc' }],
      take: 30,
    }),
})
