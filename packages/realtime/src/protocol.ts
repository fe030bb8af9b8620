// What the two halves of live queries say to each other.
//
// 1. A live query's HTTP response carries a ticket: proof of which models this session has read.
// 2. The client shows the ticket on its socket, and says since when its data is good.
// 3. The server says `stale` once, and forgets the watch. The refetch brings the next ticket.
//
// Step 3 bounds the work that a burst causes, and a query that stops succeeding stops hearing.

export const SOCKET_PATH = '/socket.io/'

/** Apart from the app's own events, so that its middleware and `disconnect()` leave it alone. */
export const LIVE_NAMESPACE = '/_live'

export const TICKET_HEADER = 'x-app-live'

/** Times are readings of the clock of the instance that holds the socket. */
export interface LiveServerEvents {
  ready(now: number): void
  stale(ids: number[], now: number): void
  refused(id: number): void
}

export interface LiveClientEvents {
  watch(id: number, tickets: string[], since: number): void
  unwatch(id: number): void
}
