import type { Change, Identity } from '@app/kit/server'
import type { Socket } from 'socket.io'
import type { Host } from '../types.js'

/** Expiry, and SQL run from outside the app, end a session without a word on the change feed. */
const SWEEP_MS = 60_000
const PARALLEL_CHECKS = 4

/** One WebSocket. It carries a socket for each namespace that the client has joined. */
interface Connection {
  transport: Socket['conn']
  sockets: Map<string, Socket>
  /** Undefined until the first answer. */
  identity?: Identity | null
  authenticated: Promise<unknown>
}

export interface Sessions {
  /** Sets `socket.data.user`, keeps it current, and closes the connection when its session ends. */
  identify(socket: Socket): Promise<Identity | null>
  sessionOf(socket: Socket): string | undefined
  stop(): void
}

export function trackSessions(host: Host): Sessions {
  const { authenticate, database, userEntity, sessionModels, log } = host
  // Where the models that a login depends on are not named, it may be any of them.
  const loginModels = userEntity && sessionModels && ['*', userEntity, ...sessionModels]
  const connections = new Map<Socket['conn'], Connection>()
  /** By the id of their session and of their user. Under `undefined` until they are known. */
  const connectionsById = new Map<Change['id'], Set<Connection>>()
  /** Connections to check, and whether a write has put each in doubt. */
  const queue = new Map<Connection, boolean>()
  const checking = new Set<Connection>()

  function open(transport: Socket['conn']): Connection {
    const connection: Connection = {
      transport,
      sockets: new Map(),
      authenticated: Promise.resolve()
        .then(() => authenticate(transport.request))
        .then((identity) => setIdentity(connection, identity)),
    }
    connections.set(transport, connection)
    list(connection)
    transport.once('close', () => {
      connections.delete(transport)
      queue.delete(connection)
      unlist(connection)
    })
    return connection
  }

  function setIdentity(connection: Connection, identity: Identity | null): void {
    unlist(connection)
    connection.identity = identity
    if (connections.has(connection.transport)) list(connection)
  }

  function list(connection: Connection): void {
    for (const id of idsOf(connection)) {
      connectionsById.set(id, (connectionsById.get(id) ?? new Set<Connection>()).add(connection))
    }
  }

  function unlist(connection: Connection): void {
    for (const id of idsOf(connection)) {
      const listed = connectionsById.get(id)
      if (listed?.delete(connection) && listed.size === 0) connectionsById.delete(id)
    }
  }

  async function check(connection: Connection, isInDoubt: boolean): Promise<void> {
    const { transport, sockets } = connection
    try {
      await connection.authenticated
      if (!connection.identity) return
      const identity = await authenticate(transport.request)
      if (!identity || identity.session !== connection.identity.session) transport.close(true)
      else {
        setIdentity(connection, identity)
        for (const socket of sockets.values()) setUser(socket, identity)
      }
    } catch (error) {
      // An outage of the database alone is no reason to drop everyone.
      if (!isInDoubt) return
      log.warn('Closed a socket whose session could not be checked', { error })
      transport.close(true)
    }
  }

  function work(): void {
    for (const [connection, isInDoubt] of queue) {
      if (checking.size >= PARALLEL_CHECKS) return
      if (checking.has(connection)) continue
      queue.delete(connection)
      checking.add(connection)
      void check(connection, isInDoubt).finally(() => {
        checking.delete(connection)
        work()
      })
    }
  }

  function onChanges(changes: readonly Change[]): void {
    const suspects = changes.filter(
      ({ model, kind }) => kind !== 'create' && (!loginModels || loginModels.includes(model)),
    )
    if (suspects.length === 0) return
    const ids = new Set(suspects.map(({ id }) => id))
    // A lookup that is still running may have read the session before this write.
    for (const id of ids.has(undefined) ? connectionsById.keys() : [undefined, ...ids]) {
      for (const connection of connectionsById.get(id) ?? []) queue.set(connection, true)
    }
    // Later, so that auth's cache has heard the same change, whichever of us subscribed first.
    queueMicrotask(work)
  }

  const unsubscribe = database.changes.subscribe(onChanges)
  const sweep = setInterval(() => {
    for (const connection of connections.values()) {
      if (connection.identity && !queue.has(connection)) queue.set(connection, false)
    }
    work()
  }, SWEEP_MS).unref()

  return {
    async identify(socket) {
      // Its `close` event has passed, so nothing would ever forget it.
      if (socket.conn.readyState === 'closed') return null
      const connection = connections.get(socket.conn) ?? open(socket.conn)
      await connection.authenticated
      const identity = connection.identity ?? null
      connection.sockets.set(socket.nsp.name, socket)
      setUser(socket, identity)
      return identity
    },
    sessionOf: (socket) => connections.get(socket.conn)?.identity?.session,
    stop() {
      unsubscribe()
      clearInterval(sweep)
      queue.clear()
    },
  }
}

function idsOf({ identity }: Connection): Change['id'][] {
  if (identity === undefined) return [undefined]
  return identity ? [identity.session, identity.user.id] : []
}

function setUser(socket: Socket, identity: Identity | null): void {
  ;(socket.data as { user: unknown }).user = identity?.user ?? null
}
