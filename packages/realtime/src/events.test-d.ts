import {
  getSocket,
  useSocket,
  useSocketListener,
  type ClientToServerPayload,
  type ServerToClientPayload,
} from '@app/realtime'
import { defineRealtime } from '@app/realtime/server'
import { expectTypeOf } from 'vitest'

interface User {
  id: number
  name: string
}

declare module '@app/operations' {
  interface RegisterContext {
    db: { task: { count(): Promise<number> }; tag: object }
    user: User
  }
}

declare module '@app/realtime' {
  interface ServerToClientEvents {
    said(message: { by: string; text: string }): void
  }
  interface ClientToServerEvents {
    say(text: string): void
    count(reply: (count: number) => void): void
  }
  interface SocketData {
    room?: string
  }
}

export const realtime = defineRealtime({
  entities: ['Task'],
  authRequired: true,
  setup(io, context) {
    expectTypeOf<keyof typeof context.entities>().toEqualTypeOf<'Task'>()
    io.on('connection', (socket) => {
      expectTypeOf(socket.data.user).toEqualTypeOf<User>()
      expectTypeOf(socket.data.room).toEqualTypeOf<string | undefined>()
      socket.on('say', (text) => io.emit('said', { by: socket.data.user.name, text }))
      socket.on('count', async (reply) => reply(await context.entities.Task.count()))
      // @ts-expect-error the server sends this one
      socket.on('said', () => {})
    })
  },
})

defineRealtime({
  setup(io, context) {
    expectTypeOf<keyof typeof context.entities>().toEqualTypeOf<'Task' | 'Tag'>()
    io.on('connection', (socket) => expectTypeOf(socket.data.user).toEqualTypeOf<User | null>())
  },
})

// @ts-expect-error there is no such model
defineRealtime({ entities: ['Tusk'] })

realtime.toUser(1).emit('said', { by: 'Ann', text: 'Hello' })
// @ts-expect-error the payload lacks a field
realtime.io.emit('said', { by: 'Ann' })
// @ts-expect-error there is no such event
realtime.toUser(1).emit('shouted')

export function useChat() {
  const { socket, isConnected } = useSocket()
  expectTypeOf(isConnected).toEqualTypeOf<boolean>()
  expectTypeOf(socket.emitWithAck('count')).toEqualTypeOf<Promise<number>>()
  useSocketListener('said', (message) => expectTypeOf(message.by).toEqualTypeOf<string>())
  // @ts-expect-error the payload has the wrong type
  getSocket().emit('say', 1)
  // @ts-expect-error the client sends this one
  useSocketListener('say', () => {})
}

expectTypeOf<ClientToServerPayload<'say'>>().toEqualTypeOf<string>()
expectTypeOf<ServerToClientPayload<'said'>>().toEqualTypeOf<{ by: string; text: string }>()
