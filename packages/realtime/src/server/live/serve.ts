import type { ChangeFeed } from '@app/kit/server'
import type { Namespace, Socket } from 'socket.io'
import type { LiveServerEvents } from '../../protocol.js'
import type { Sessions } from '../sessions/track-sessions.js'
import type { Tickets } from './tickets.js'
import { createWriteIndex, type Watch } from './write-index.js'

/** How long a write waits for others, so that a burst costs each client one refetch. */
const COALESCE_MS = 50
const MAX_WATCHES_PER_SOCKET = 1000
const MAX_TICKETS_PER_WATCH = 100

/** What a client sends is unchecked until proven otherwise. */
type LiveSocket = Socket<Record<string, (...args: unknown[]) => unknown>, LiveServerEvents>

interface Options {
  tickets: Tickets
  sessions: Sessions
  changes: ChangeFeed
}

/** Tells this instance's sockets when their queries go stale. Returns the function that stops it. */
export function serveLiveQueries(namespace: Namespace, options: Options): () => void {
  const { tickets, sessions, changes } = options
  const index = createWriteIndex()
  const outbox = new Map<LiveSocket, number[]>()
  let timer: NodeJS.Timeout | undefined

  function announce(socket: LiveSocket, id: number): void {
    if (!outbox.has(socket)) outbox.set(socket, [])
    outbox.get(socket)!.push(id)
    timer ??= setTimeout(flush, COALESCE_MS)
  }

  function flush(): void {
    timer = undefined
    for (const [socket, ids] of outbox) socket.emit('stale', ids, performance.now())
    outbox.clear()
  }

  async function readTickets(socket: LiveSocket, given: unknown): Promise<string[] | undefined> {
    if (!Array.isArray(given) || !given.length || given.length > MAX_TICKETS_PER_WATCH) return
    const models = new Set<string>()
    for (const ticket of given) {
      const reads = await tickets.read(ticket, sessions.sessionOf(socket))
      if (!reads) return
      for (const model of reads) models.add(model)
    }
    return [...models]
  }

  function serve(socket: LiveSocket): void {
    const watches = new Map<unknown, Watch>()

    function unwatch(id: unknown): void {
      const watch = watches.get(id)
      if (watch) index.remove(watch)
      watches.delete(id)
    }

    async function watch(id: unknown, given: unknown, since: unknown): Promise<void> {
      if (typeof id !== 'number') return
      unwatch(id)
      if (typeof since !== 'number' || watches.size >= MAX_WATCHES_PER_SOCKET) {
        socket.emit('refused', id)
        return
      }
      const entry = {
        reads: [] as string[],
        onStale() {
          watches.delete(id)
          announce(socket, id)
        },
      }
      // Its place is held while the tickets are checked, so that it can be withdrawn meanwhile.
      watches.set(id, entry)
      const reads = await readTickets(socket, given)
      if (watches.get(id) !== entry) return
      if (reads) return index.add(Object.assign(entry, { reads }), since)
      watches.delete(id)
      socket.emit('refused', id)
    }

    socket.on('watch', watch)
    socket.on('unwatch', unwatch)
    socket.on('disconnect', () => {
      for (const id of watches.keys()) unwatch(id)
    })
    socket.emit('ready', performance.now())
  }

  namespace.on('connection', serve)
  const unsubscribe = changes.subscribe((batch) => {
    for (const model of new Set(batch.map((change) => change.model))) index.write(model)
  })
  return () => {
    unsubscribe()
    clearTimeout(timer)
  }
}
