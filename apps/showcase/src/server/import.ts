import type { Readable } from 'node:stream'
import { api } from '@app/core/server'
import { HttpError } from '@app/operations/server'
import { title } from './fields'

const maxCards = 500
const maxLength = 200_000

/** Makes a card of each line of a text file. A bad line is refused as soon as it arrives. */
export const importCards = api({
  method: 'POST',
  path: '/api/import',
  entities: ['Card'],
  authRequired: true,
  body: 'stream',
  async handler(req, res, { entities, user }) {
    const data = []
    let number = 0
    for await (const line of readLines(req)) {
      number += 1
      if (line.trim() === '') continue
      const parsed = title.safeParse(line)
      if (!parsed.success) throw new HttpError(422, `Line ${number} is too long for a title.`)
      data.push({ title: parsed.data, authorId: user.id })
      if (data.length > maxCards) throw new HttpError(413, `Import ${maxCards} cards at most.`)
    }
    res.status(201).json(await entities.Card.createMany({ data }))
  },
})

async function* readLines(stream: Readable): AsyncGenerator<string> {
  let rest = ''
  let length = 0
  // Leaving the loop early must not destroy the request, or the refusal could not be sent.
  for await (const chunk of stream.setEncoding('utf8').iterator({ destroyOnReturn: false })) {
    length += chunk.length
    if (length > maxLength) throw new HttpError(413, 'That file is too large.')
    if (chunk.includes('\0')) throw new HttpError(415, 'That is not a UTF-8 text file.')
    const lines = (rest + chunk).split('\n')
    rest = lines.pop() ?? ''
    yield* lines
  }
  yield rest
}
