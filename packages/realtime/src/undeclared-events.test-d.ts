import { getSocket, useSocketListener } from '@app/realtime'
import { defineRealtime } from '@app/realtime/server'
import { expectTypeOf } from 'vitest'

// Until the app declares its events, any name and payload is accepted.

defineRealtime({
  setup(io) {
    io.on('connection', (socket) => {
      socket.on('say', (text: string) => io.emit('said', { text }))
      socket.on('shout', (text) => expectTypeOf(text).toBeUnknown())
    })
  },
})

export function useChat() {
  getSocket().emit('say', 'Hello')
  useSocketListener('said', (message: { text: string }) => message.text)
}
