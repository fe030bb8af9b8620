import { HttpError, middleware } from '@app/operations/server'

/** Admits teammates, and gives the operation the card that its arguments name. */
export const withCard = middleware({
  name: 'withCard',
  authRequired: true,
  async handler({ cardId }: { cardId: number }, { entities }, next) {
    const card = await entities.Card.findUnique({ where: { id: cardId } })
    if (!card) throw new HttpError(404, 'There is no such card.')
    return next({ card })
  },
})
