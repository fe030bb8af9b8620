export { configureRealtime, type RealtimeClientOptions } from './client/configure.js'
export { getSocket, type ClientSocket } from './client/connection.js'
export { useSocket, useSocketListener } from './client/hooks.js'
export type {
  ClientToServerEvents,
  ClientToServerPayload,
  ServerToClientEvents,
  ServerToClientPayload,
  ServerToServerEvents,
  SocketData,
} from './events.js'
