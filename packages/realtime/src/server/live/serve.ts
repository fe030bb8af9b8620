import {
  createReadIndex,
  summarizeReads,
  type ChangeFeed,
  type ReadWatch,
  type RowRead,
} from '@app/kit/server'
import type { Namespace, Socket } from 'socket.io'
import type { LiveServerEvents } from '../../protocol.js'
import type { Sessions } from '../sessions/track-sessions.js'
import type { Tickets } from './tickets.js'

/** How long a write waits for others, so that a burst costs each client one refetch. */
const COALESCE_MS = 25
const MAX_WATCHES_PER_SOCKET = 1000
const MAX_TICKETS_PER_WATCH = 100
/** Past this many key values, a socket's further watches are of whole models. */
const MAX_KEYS_PER_SOCKET = 10_000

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
  const index = createReadIndex()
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

  async function readTickets(socket: LiveSocket, given: unknown): Promise<RowRead[] | undefined> {
    if (!Array.isArray(given) || !given.length || given.length > MAX_TICKETS_PER_WATCH) return
    const rows: RowRead[] = []
    for (const ticket of given) {
      const reads = await tickets.read(ticket, sessions.sessionOf(socket))
      if (!reads) return
      rows.push(...reads)
    }
    return summarizeReads(new Set(), rows)
  }

  function serve(socket: LiveSocket): void {
    const watches = new Map<unknown, ReadWatch>()
    let keyCount = 0

    function unwatch(id: unknown): void {
      const watch = watches.get(id)
      if (!watch) return
      index.remove(watch)
      watches.delete(id)
      keyCount -= countKeys(watch.reads)
    }

    async function watch(id: unknown, given: unknown, since: unknown): Promise<void> {
      if (typeof id !== 'number') return
      unwatch(id)
      if (typeof since !== 'number' || watches.size >= MAX_WATCHES_PER_SOCKET) {
        socket.emit('refused', id)
        return
      }
      const entry = {
        reads: [] as RowRead[],
        onStale() {
          unwatch(id)
          announce(socket, id)
        },
      }
      // Its place is held while the tickets are checked, so that it can be withdrawn meanwhile.
      watches.set(id, entry)
      const reads = await readTickets(socket, given)
      if (watches.get(id) !== entry) return
      if (!reads) {
        unwatch(id)
        socket.emit('refused', id)
        return
      }
      const fits = keyCount + countKeys(reads) <= MAX_KEYS_PER_SOCKET
      entry.reads = fits ? reads : summarizeReads(new Set(reads.map(({ model }) => model)))
      keyCount += countKeys(entry.reads)
      index.add(entry, since)
    }

    socket.on('watch', watch)
    socket.on('unwatch', unwatch)
    socket.on('disconnect', () => {
      for (const id of watches.keys()) unwatch(id)
    })
    socket.emit('ready', performance.now())
  }

  namespace.on('connection', serve)
  const unsubscribe = changes.subscribe(index.notify, { byRow: true })
  return () => {
    unsubscribe()
    clearTimeout(timer)
  }
}

function countKeys(reads: readonly RowRead[]): number {
  return reads.flatMap(({ scope }) => Object.values(scope)).reduce((sum, it) => sum + it.length, 0)
}
