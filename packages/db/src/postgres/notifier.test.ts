import { expect, test, vi } from 'vitest'
import { decodePayload } from '../feed/payload.js'
import { createNotifier } from './notifier.js'

const update = (id: number) => [{ model: 'Task', kind: 'update' as const, id }]
const idsIn = (send: any) =>
  send.mock.calls.map(([payload]: string[]) => decodePayload(payload!).changes.map(({ id }) => id))

test('sends the first change at once, and those that follow as one', async () => {
  const send = vi.fn(async () => {})
  const notifier = createNotifier('a', send)
  for (const id of [1, 2, 3, 2]) notifier.publish(update(id))
  expect(idsIn(send)).toEqual([[1]])
  await notifier.close()
  expect(idsIn(send)).toEqual([[1], [2, 3]])
})

test('keeps what it could not send', async () => {
  const send = vi.fn().mockRejectedValueOnce(new Error('down'))
  createNotifier('a', send).publish(update(1))
  await expect.poll(() => idsIn(send)).toEqual([[1], [1]])
})
