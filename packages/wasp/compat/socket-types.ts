import type { Context } from '@app/operations/server'
import type { DefaultEventsMap, Server } from 'socket.io'

export interface WaspSocketData {
  user?: Context['user']
}

/** The function that sets up the app's sockets. */
export type WebSocketDefinition<
  ClientToServer extends object = DefaultEventsMap,
  ServerToClient extends object = DefaultEventsMap,
  InterServer extends object = DefaultEventsMap,
  SocketData = WaspSocketData,
> = (
  io: Server<ClientToServer, ServerToClient, InterServer, SocketData>,
  context: Pick<Context, 'entities'>,
) => void | Promise<void>

/** The events that a `WebSocketDefinition` names. */
export type EventsOf<Definition> =
  Definition extends WebSocketDefinition<infer Received, infer Sent, infer _Other, infer _Data>
    ? { received: Received; sent: Sent }
    : never
