/**
 * The events that the server sends. Until one is declared, any event is accepted.
 *
 * @example
 * declare module '@app/realtime' {
 *   interface ServerToClientEvents { chatMessage(message: { from: string; text: string }): void }
 * }
 */
export interface ServerToClientEvents {}

/** The events that browsers send. Declare them like `ServerToClientEvents`. */
export interface ClientToServerEvents {}

/** The events that instances send one another with `io.serverSideEmit`. */
export interface ServerToServerEvents {}

/** What the app keeps in `socket.data`, beside `user`. */
export interface SocketData {}

// `never[]` would let any listener in, but no argument out. A method is checked both ways.
type Undeclared = Record<string, { listener(...args: unknown[]): void }['listener']>

export type Declared<Events> = [keyof Events] extends [never] ? Undeclared : Events

export type Incoming = Declared<ClientToServerEvents>
export type Outgoing = Declared<ServerToClientEvents>

type Payload<Listener> = Listener extends (...args: infer Args) => unknown ? Args[0] : never

/** The first argument of an event that the server sends. */
export type ServerToClientPayload<Event extends keyof Outgoing> = Payload<Outgoing[Event]>

/** The first argument of an event that browsers send. */
export type ClientToServerPayload<Event extends keyof Incoming> = Payload<Incoming[Event]>
