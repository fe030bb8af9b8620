import { hash } from 'node:crypto'
import type { PostgresConnections, SqlRunner } from '@app/kit/server'
import { decode, encode } from '@msgpack/msgpack'
import type { ClusterMessage, ClusterResponse } from 'socket.io-adapter'
import { ATTACHMENTS } from './tables.js'

// Messages have the form that @socket.io/postgres-adapter gives them, so that instances on that
// adapter can share a cluster with these. It lets a small message overtake a large one, at both ends.

/** NOTIFY takes less than 8,000 bytes. */
const MAX_NOTIFY_BYTES = 7999
/** A channel's name is cut to this. */
const MAX_CHANNEL_BYTES = 63
const KEEP_ATTACHMENTS_MS = 30_000

const SEND_LARGE = `
  WITH stored AS (INSERT INTO ${ATTACHMENTS} (payload) VALUES ($2) RETURNING id)
  SELECT pg_notify($1, json_build_object('uid', $3::text, 'type', $4::int, 'attachmentId', id::text)::text)
  FROM stored`
const FETCH = `SELECT payload FROM ${ATTACHMENTS} WHERE id = $1`
const PRUNE = `DELETE FROM ${ATTACHMENTS} WHERE created_at < now() - interval '${KEEP_ATTACHMENTS_MS} ms'`

/** Carries Socket.IO's messages between instances, in the order in which each sent them. */
export interface Bus {
  send(message: ClusterMessage | ClusterResponse): void
  /** Hears the namespace's messages, except those that `self` sent. */
  subscribe(
    namespace: string,
    self: string,
    onMessage: (message: ClusterMessage) => void,
  ): () => void
  /** Resolves when the first attempt to listen has ended, however it did. */
  attempted(): Promise<unknown>
  /** Resolves when all that was sent has left. */
  close(): Promise<unknown>
}

interface Options {
  postgres: PostgresConnections
  /** With one connection, so that its statements run in order. */
  pool: SqlRunner
  onError(error: unknown): void
}

export function createBus({ postgres, pool, onError }: Options): Bus {
  const prefix = `app_io_${hash('sha256', postgres.schema, 'hex').slice(0, 8)}`
  const pruning = setInterval(() => void pool.query(PRUNE).catch(onError), KEEP_ATTACHMENTS_MS)
  let attempted: Promise<unknown> = Promise.resolve()
  let sent: Promise<unknown> = Promise.resolve()
  let received: Promise<unknown> = Promise.resolve()

  function channelOf(namespace: string): string {
    const name = `${prefix}#${namespace}`
    if (Buffer.byteLength(name) <= MAX_CHANNEL_BYTES) return name
    return `${prefix}#${hash('sha256', namespace, 'hex').slice(0, 32)}`
  }

  async function send(message: ClusterMessage | ClusterResponse): Promise<unknown> {
    const channel = channelOf(message.nsp)
    const text = jsonUnlessBinary(message)
    return text !== undefined && Buffer.byteLength(text) <= MAX_NOTIFY_BYTES
      ? pool.query('SELECT pg_notify($1, $2)', [channel, text])
      : pool.query(SEND_LARGE, [channel, encode(message), message.uid, message.type])
  }

  async function read(payload: string, self: string): Promise<ClusterMessage | undefined> {
    const message = JSON.parse(payload) as ClusterMessage & { attachmentId?: string }
    if (message.uid === self) return undefined
    if (!message.attachmentId) return message
    const { rows } = await pool.query<{ payload: Buffer }>(FETCH, [message.attachmentId])
    if (!rows[0]) throw new Error('A large socket event was removed before it could be read.')
    return decode(rows[0].payload) as ClusterMessage
  }

  return {
    send: (message) => void (sent = send(message).catch(onError)),
    subscribe(namespace, self, onMessage) {
      const subscription = postgres.listen(channelOf(namespace), (payload) => {
        const reading = read(payload, self).catch(onError)
        received = received
          .then(() => reading)
          .then((message) => message && onMessage(message))
          .catch(onError)
      })
      attempted = subscription.attempted
      return subscription.stop
    },
    attempted: () => attempted,
    close() {
      clearInterval(pruning)
      return sent
    },
  }
}

export function jsonUnlessBinary(value: unknown): string | undefined {
  let hasBinary = false
  const text = JSON.stringify(value, function (this: Record<string, unknown>, key, item: unknown) {
    if (!ArrayBuffer.isView(this[key]) && !(item instanceof ArrayBuffer)) return item
    hasBinary = true
    return null
  })
  return hasBinary ? undefined : text
}
