import type { Logger } from '@app/kit/server'
import type { Namespace, Server } from 'socket.io'
import {
  ClusterAdapterWithHeartbeat,
  type BroadcastOptions,
  type ClusterMessage,
  type ClusterResponse,
} from 'socket.io-adapter'
import { LIVE_NAMESPACE } from '../../protocol.js'
import { jsonUnlessBinary, type Bus } from './bus.js'

type Adapter = Namespace['adapter']

/** Makes the app's events reach the sockets of every instance. */
export function installAdapter(io: Server, bus: Bus, log: Logger): void {
  class SharedAdapter extends ClusterAdapterWithHeartbeat {
    readonly #stopListening: () => void

    constructor(namespace: Namespace) {
      super(namespace, {})
      this.#stopListening = bus.subscribe(namespace.name, this.uid, (it) => this.onMessage(it))
    }

    // The sockets of this instance get an event when this resolves, and need not wait for the others.
    protected doPublish(message: ClusterMessage): Promise<string> {
      bus.send(message)
      return Promise.resolve('')
    }

    protected doPublishResponse(_requester: string, response: ClusterResponse): Promise<void> {
      bus.send(response)
      return Promise.resolve()
    }

    // Not async, so that `emit` throws what `snapshot` does.
    override broadcast(packet: { data: unknown[] }, options: BroadcastOptions): Promise<void> {
      // Nobody awaits an `emit`, so a rejection here would end the process.
      return super
        .broadcast({ ...packet, data: snapshot(packet.data) }, options)
        .catch((error: unknown) => log.error('A broadcast failed', { error }))
    }

    override close(): void {
      this.#stopListening()
      super.close()
    }
  }

  const LocalAdapter = io.adapter() as new (namespace: Namespace) => Adapter
  // Socket.IO calls this with `new`, so it cannot be an arrow function.
  io.adapter(function (namespace: Namespace): Adapter {
    // Each instance hears every write from the database itself.
    return new (namespace.name === LIVE_NAMESPACE ? LocalAdapter : SharedAdapter)(namespace)
  })
}

/**
 * An event's arguments as JSON sees them. Left alone, they would be read only later, and large
 * ones in another format. This way `emit` also throws for a BigInt or a cycle, as it does on SQLite.
 */
function snapshot(data: unknown[]): unknown[] {
  const text = jsonUnlessBinary(data)
  return text === undefined ? data : (JSON.parse(text) as unknown[])
}
