import { defineRealtime } from '@app/realtime/server'

declare module '@app/realtime' {
  interface ClientToServerEvents {
    arrive(): void
  }
  interface ServerToClientEvents {
    presence(usernames: string[]): void
  }
  interface SocketData {
    hasArrived?: boolean
  }
}

export const realtime = defineRealtime({
  authRequired: true,
  setup(io) {
    // fetchSockets() asks every instance, so no list has to be kept in step.
    async function announce(): Promise<void> {
      const present = (await io.fetchSockets()).filter(({ data }) => data.hasArrived)
      io.emit('presence', [...new Set(present.map(({ data }) => data.user.username))].sort())
    }

    io.on('connection', (socket) => {
      socket.on('arrive', () => {
        socket.data.hasArrived = true
        return announce()
      })
      socket.on('disconnect', announce)
    })
  },
})
