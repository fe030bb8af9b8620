// The routes for other programs. /_app/openapi.json describes them.
import { query } from '@app/operations/server'
import { z } from 'zod'
import { id } from './fields'
import { withCard } from './with-card'

const stage = z.enum(['TODO', 'DOING', 'DONE'])
const Card = z.object({ id, title: z.string(), stage, updatedAt: z.date() }).meta({ id: 'Card' })

export const listCards = query({
  http: {
    method: 'GET',
    path: '/api/cards',
    scopes: ['cards:list'],
    summary: 'List the cards on the board',
  },
  authRequired: true,
  input: z.object({ stage: stage.optional(), limit: z.int().min(1).max(100).default(50) }),
  output: z.array(Card),
  handler: ({ stage, limit }, { entities }) =>
    entities.Card.findMany({
      where: { stage, isArchived: false },
      orderBy: { id: 'asc' },
      take: limit,
    }),
})

export const readCard = query({
  http: {
    method: 'GET',
    path: '/api/cards/:cardId',
    scopes: ['cards:read'],
    summary: 'Read one card',
  },
  input: z.object({ cardId: id }),
  use: [withCard],
  output: Card,
  handler: (_args, { card }) => card,
})
