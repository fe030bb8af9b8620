import { createHmac, timingSafeEqual } from 'node:crypto'
import { api } from '@app/core/server'
import { HttpError } from '@app/operations/server'
import { z } from 'zod'
import { env } from './env'
import { title } from './fields'

const payload = z.object({ title })

/** Lets another service add a card. `x-signature` is the body's HMAC-SHA256, in hex. */
export const cardHook = api({
  method: 'POST',
  path: '/api/hooks/card',
  entities: ['Card'],
  auth: false,
  body: 'raw',
  async handler(req, res, { entities }) {
    if (!env.WEBHOOK_SECRET) throw new HttpError(404, 'Set WEBHOOK_SECRET to turn this on.')
    const body = req.body ?? Buffer.alloc(0)
    const expected = createHmac('sha256', env.WEBHOOK_SECRET).update(body).digest()
    const given = Buffer.from(req.get('x-signature') ?? '', 'hex')
    if (given.length !== expected.length || !timingSafeEqual(given, expected)) {
      throw new HttpError(401, 'The signature does not match.')
    }
    const { id } = await entities.Card.create({ data: readPayload(body) })
    res.status(201).json({ id })
  },
})

function readPayload(body: Buffer): z.infer<typeof payload> {
  try {
    return payload.parse(JSON.parse(body.toString()))
  } catch {
    throw new HttpError(422, 'Send JSON with a title of 1 to 200 characters.')
  }
}
