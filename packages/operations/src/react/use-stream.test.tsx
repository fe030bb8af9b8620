// @vitest-environment happy-dom
import { cleanup, renderHook } from '@testing-library/react'
import { afterEach, beforeEach, expect, test } from 'vitest'
import { HttpError, operations, resetSession, useStream, useUpload, type Client } from '../index.js'
import type { Action, Stream } from '../server/index.js'
import { clearMocks, mockAction, mockStream } from '../testing/index.js'

const api = operations as Client<{ chat: Stream<string, string>; attach: Action<File, string> }>

beforeEach(() => void Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: false }))
afterEach(() => {
  cleanup()
  clearMocks()
})

/** Each run gives its prompt, then waits for `proceed` before it gives `!`, or fails. */
function renderChat() {
  const waiting: (() => void)[] = []
  mockStream(api.chat, async function* (prompt) {
    yield prompt
    await new Promise<void>((resolve) => waiting.push(resolve))
    if (prompt === 'bad') throw new HttpError(409, 'Refused')
    yield '!'
  })
  const { result, unmount } = renderHook(() => useStream(api.chat))
  const shown = () => `${result.current.status} ${result.current.values.join('')}`
  const proceed = () => waiting.splice(0).forEach((resolve) => resolve())
  return { result, unmount, shown, proceed }
}

test('shows values as they arrive, then the end or the error', async () => {
  const { result, shown, proceed } = renderChat()
  expect(shown()).toBe('idle ')
  for (const [prompt, end] of [
    ['bad', 'error bad'],
    ['hi', 'done hi!'],
  ] as const) {
    const ended = result.current.start(prompt)
    await expect.poll(shown).toBe(`streaming ${prompt}`)
    expect(result.current).toMatchObject({ isActive: true, error: null })
    proceed()
    expect(await ended).toBe(end.split(' ')[0])
    await expect.poll(shown).toBe(end)
    expect(result.current.error?.statusCode).toBe(prompt === 'bad' ? 409 : undefined)
  }
})

test.each([
  ['cancel()', (chat: any) => chat.result.current.cancel(), 'cancelled one'],
  ['another start', (chat: any) => void chat.result.current.start('two'), 'streaming two'],
  ['a logout', resetSession, 'idle '],
  ['unmounting', (chat: any) => chat.unmount(), 'streaming one'],
])('%s cancels the run', async (_name, stop, after) => {
  const chat = renderChat()
  const ended = chat.result.current.start('one')
  await expect.poll(chat.shown).toBe('streaming one')
  stop(chat)
  expect(await ended).toBe('cancelled')
  await expect.poll(chat.shown).toBe(after)
})

test('a mocked action gets the file that useUpload sends', async () => {
  mockAction(api.attach, (file) => file.name)
  const { result } = renderHook(() => useUpload(api.attach))
  expect(await result.current(new File(['a'], 'é.txt'))).toBe('é.txt')
})
