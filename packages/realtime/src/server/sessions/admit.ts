import type { Runner } from '@app/kit/server'
import type { Socket } from 'socket.io'
import type { Sessions } from './track-sessions.js'

/** The room that holds every socket of a user. */
export const userRoom = (id: string | number): string => `app:user:${id}`

/** A namespace's first middleware: it gives each socket its user. */
export function admit(
  sessions: Sessions,
  authRequired: boolean,
  report: Runner['report'],
): (socket: Socket, next: (error?: Error) => void) => void {
  return (socket, next) => {
    sessions.identify(socket).then(
      (identity) => {
        if (identity) void socket.join(userRoom(identity.user.id))
        if (identity || !authRequired) next()
        else next(Object.assign(new Error('Log in to connect.'), { data: { statusCode: 401 } }))
      },
      (error: unknown) => {
        report(error, { kind: 'socket', name: 'authenticate' }, 'Could not authenticate a socket')
        // A client gives up when it is refused, but tries again when its connection closes.
        socket.conn.close(true)
        next(new Error('Internal server error'))
      },
    )
  }
}
