import type { EventEmitter } from 'node:events'
import type { Server } from 'node:http'
import type { AppFacts } from '@app/kit/server'
import type { AppParts } from '../app/facts.js'
import type { ClientConfig } from '../client/config.js'
import { createListener } from '../listener/create-listener.js'
import type { RunningApp, StartOptions } from './contract.js'
import { unlessAborted } from './shutdown.js'
import { startPlugins, type StartedPlugins } from './start-plugins.js'

export interface StartedApp extends RunningApp {
  plugins: StartedPlugins
}

/** Starts the plugins and runs `server.setup`. It does not listen. */
export async function startApp(parts: AppParts, options: StartOptions): Promise<StartedApp> {
  const { server, pages, signal } = options
  const plugins = await startPlugins(parts, options)
  const { host, drain } = plugins
  const running = [...plugins.running.values()]
  const listeners = watchListeners(server)
  const stop = async (): Promise<void> => {
    listeners.removeAdded()
    await plugins.stop()
  }

  try {
    const clientConfig = clientConfigOf(parts, host)
    const listening = createListener({ ...plugins, ...parts, running, server, pages, clientConfig })
    const handle = await unlessAborted(listening.finally(listeners.stopWatching), signal)
    const upgrade: RunningApp['upgrade'] = (req, socket, head) =>
      running.some((plugin) => plugin.upgrade?.(req, socket, head))
    return { url: host.appUrl, prisma: host.database.client, handle, upgrade, drain, stop, plugins }
  } catch (error) {
    listeners.stopWatching()
    await stop()
    throw error
  }
}

/** Offers each WebSocket upgrade to the app's plugins, and refuses one that nobody can take. */
export function routeUpgrades(server: Server, running: RunningApp): void {
  server.on('upgrade', (req, socket, head) => {
    socket.on('error', () => socket.destroy())
    if (running.upgrade(req, socket, head)) return
    // Another listener is the user's own, from `server.setup`.
    if (server.listenerCount('upgrade') > 1) return
    socket.end('HTTP/1.1 404 Not Found\r\nConnection: close\r\n\r\n', () => socket.destroy())
  })
}

type Listener = (...args: unknown[]) => void

/** In development one server outlives many runs of `server.setup`, whose listeners would pile up. */
function watchListeners(emitter: EventEmitter): { stopWatching(): void; removeAdded(): void } {
  const added: [event: string | symbol, listener: Listener][] = []
  const note = (event: string | symbol, listener: Listener): void => {
    added.push([event, listener])
  }
  emitter.on('newListener', note)
  return {
    stopWatching: () => void emitter.off('newListener', note),
    removeAdded() {
      for (const [event, listener] of added.splice(0)) emitter.off(event, listener)
    },
  }
}

export function clientConfigOf({ app, plugins }: AppParts, facts: AppFacts): ClientConfig {
  const configs = plugins.flatMap(({ name, client }) =>
    client ? [[name, client.config(facts)] as const] : [],
  )
  const { title, lang = 'en', baseDir } = app
  return { title, lang, baseDir, plugins: Object.fromEntries(configs) }
}
