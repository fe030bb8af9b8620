import type { Socket } from 'socket.io-client'
import { LIVE_NAMESPACE, type LiveClientEvents, type LiveServerEvents } from '../protocol.js'
import { socketOf } from './connection.js'

export interface Watch {
  tickets: string[]
  /** `performance.now()` when the data was asked for. */
  sentAt: number
  /** Called once at most. */
  onEnd(reason: 'stale' | 'refused'): void
}

/** Far more than two working clocks drift apart. */
const DRIFT = 0.001

const watches = new Map<number, Watch>()
let socket: Socket<LiveServerEvents, LiveClientEvents> | undefined
let lastId = 0
let lostAt = -Infinity
/** A reading of the server's clock, and when it arrived. Undefined while disconnected. */
let clock: { server: number; local: number } | undefined

/**
 * The server's time at a local moment, erring early: the reading was already old on arrival. So a
 * write may be reported that the data already has, but none is missed.
 */
function serverTimeAt(moment: number, { server, local }: NonNullable<typeof clock>): number {
  const elapsed = moment - local
  return server + elapsed - Math.abs(elapsed) * DRIFT
}

function send(id: number, { tickets, sentAt }: Watch): void {
  if (!clock) return
  // The local clock may have stopped during an outage, as it does while a laptop sleeps.
  socket?.emit('watch', id, tickets, sentAt < lostAt ? -1 : serverTimeAt(sentAt, clock))
}

function end(id: number, reason: 'stale' | 'refused'): void {
  const watch = watches.get(id)
  watches.delete(id)
  watch?.onEnd(reason)
}

function open(): NonNullable<typeof socket> {
  const live: NonNullable<typeof socket> = socketOf(LIVE_NAMESPACE)
  live.on('ready', (server) => {
    clock = { server, local: performance.now() }
    for (const [id, watch] of watches) send(id, watch)
  })
  live.on('stale', (ids, server) => {
    clock = { server, local: performance.now() }
    for (const id of ids) end(id, 'stale')
  })
  live.on('refused', (id) => end(id, 'refused'))
  live.on('disconnect', (reason) => {
    clock = undefined
    if (reason !== 'io client disconnect') lostAt = performance.now()
    // `io.disconnectSockets(true)` closes this namespace too, and Socket.IO would leave it so.
    if (reason === 'io server disconnect') setTimeout(connectLive, 1000)
  })
  return live
}

/** Opens the connection, so that it is ready by the time the first answer is. */
export function connectLive(): void {
  socket ??= open()
  if (!socket.active) socket.connect()
}

/** Asks to be told when the answers behind some tickets are stale. Survives reconnections. */
export function startWatch(watch: Watch): () => void {
  const id = ++lastId
  watches.set(id, watch)
  send(id, watch)
  return () => {
    if (watches.delete(id) && clock) socket?.emit('unwatch', id)
  }
}
