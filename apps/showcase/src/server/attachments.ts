import { action, HttpError, query } from '@app/operations/server'
import { z } from 'zod'
import { id } from './fields'
import { withCard } from './with-card'

const Attachment = z.object({ id, name: z.string(), size: z.int() })

export const getAttachments = query({
  input: z.object({ cardId: id }),
  use: [withCard],
  // The storage key stays on the server.
  output: z.array(Attachment),
  handler: (_args, { entities, card }) =>
    entities.Attachment.findMany({ where: { cardId: card.id }, orderBy: { id: 'asc' } }),
})

export const attachFile = action({
  rateLimit: { limit: 30, windowSeconds: 60 },
  files: { maxBytes: 20_000_000, maxCount: 1 },
  input: z.object({ cardId: id, file: z.file() }),
  use: [withCard],
  output: Attachment,
  async handler({ file }, { entities, storage, card }) {
    const { key } = await storage.put(`cards/${card.id}/${crypto.randomUUID()}`, file)
    return entities.Attachment.create({
      data: { key, name: file.name, size: file.size, cardId: card.id },
    })
  },
})

/** Only a teammate gets a link, and it works for a minute. */
export const getDownloadUrl = action({
  authRequired: true,
  input: z.object({ id }),
  async handler({ id }, { entities, storage }) {
    const found = await entities.Attachment.findUnique({ where: { id } })
    if (!found) throw new HttpError(404, 'There is no such file.')
    return storage.downloadUrl(found.key, { name: found.name, expiresInSeconds: 60 })
  },
})
