import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { expect, test } from 'vitest'
import { createGracefulServer } from './graceful-server.js'

test('an answer that was under way at the close tells its client to close too', async () => {
  const { server, close } = createGracefulServer(() => {})
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const answer = fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}`)
  const [, res] = await once(server, 'request')

  const closed = close()
  await expect.poll(() => server.listening).toBe(false)
  res.end('late')
  expect((await answer).headers.get('connection')).toBe('close')
  await closed
})
