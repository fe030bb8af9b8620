import { action, createOperationsHandler, HttpError, middleware } from '@app/operations/server'
import { providers } from 'test-support/database'
import { listen } from 'test-support/http'
import { callOperation } from 'test-support/project'
import { expect, onTestFinished, test } from 'vitest'
import { createBlog, quietLog } from '../../packages/db/test/blog.js'

// As in docs/database-client.md.
const notFoundIs404 = middleware({
  async handler(_args, _context, next) {
    try {
      return await next()
    } catch (error) {
      throw (error as { code?: string }).code === 'P2025' ? new HttpError(404) : error
    }
  },
})

test.each(providers)('on %s, a NUL is 422, and a missing row can be 404', async (provider) => {
  const { database, close } = await createBlog(provider)
  const http = await listen()
  onTestFinished(() => http.close().then(close))
  const remove = (name: string) => database.client.tag.delete({ where: { name } })
  const operations = {
    add: action({ handler: (name: string) => database.client.tag.create({ data: { name } }) }),
    remove: action({ handler: remove }),
    removeOr404: action({ use: [notFoundIs404], handler: remove }),
  }
  http.server.on('request', createOperationsHandler({ operations, database, log: quietLog }))
  const statusOf = async (name: string, tag: string) =>
    (await callOperation(http.url, name, tag)).status

  expect(await statusOf('add', 'a\0b')).toBe(422)
  expect(await database.client.tag.count()).toBe(0)
  expect(await statusOf('remove', 'a')).toBe(500)
  expect(await statusOf('remove-or404', 'a')).toBe(404)
})
