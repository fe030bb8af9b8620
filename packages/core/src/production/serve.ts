import { once } from 'node:events'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { AppError } from '@app/kit'
import type { PluginHost } from '@app/kit/server'
import type { Database } from '@app/db'
import type { AppParts } from '../app/facts.js'
import { routeUpgrades, startApp, type StartedApp } from '../boot/start-app.js'
import { readPages } from './built-pages.js'
import { createGracefulServer } from './graceful-server.js'
import type { Lifetime } from './lifetime.js'

const defaultShutdownTimeout = 10_000

interface ServeOptions {
  role: PluginHost['role']
  database: Database
  port: number
  dir: string
  lifetime: Lifetime
}

/** Runs the app until SIGTERM or SIGINT, and resolves when its work has drained. */
export async function serve(parts: AppParts, options: ServeOptions): Promise<void> {
  const { role, database, port, dir, lifetime } = options
  const { log } = lifetime
  const { baseDir, server: config } = parts.app
  const isWeb = role !== 'worker'
  const { server, close } = createGracefulServer((req, res) => running!.handle(req, res))
  const pages = isWeb ? await readPages(dir, baseDir) : undefined
  let running: StartedApp | undefined

  // From here on jobs may be running, so even a start that is cut short ends in order.
  const signal = lifetime.takeSignals()
  const signalled = once(signal, 'abort').then(() =>
    log.info('Shutting down', { signal: signal.reason }),
  )

  async function runUntilSignal(): Promise<void> {
    const mode = 'production'
    running = await startApp(parts, { mode, role, database, server, port, pages, signal })
    lifetime.runner = running.plugins.runner
    if (isWeb) {
      routeUpgrades(server, running)
      await listen(server, port)
      log.info('Listening', { url: running.url, port: (server.address() as AddressInfo).port })
    } else {
      log.info('Running jobs')
      // With no jobs to wait for, nothing else would keep the process up.
      setInterval(() => {}, 60_000)
    }
    await signalled
    await Promise.all([running.drain(), isWeb && close()])
    await running.stop()
    if (running.plugins.hasFailed()) throw new AppError('A plugin could not stop. See the log.')
  }

  const timeout = config.shutdownTimeout ?? defaultShutdownTimeout
  const stopped = runUntilSignal().catch((error: unknown) => {
    if (!signal.aborted || error !== signal.reason) throw error
  })
  if (!(await Promise.race([stopped, signalled.then(() => sleep(timeout, 'late'))]))) return
  const work = running?.plugins.unfinished() ?? []
  const among = work.length > 0 ? ` Among them: ${work.join(', ')}.` : ''
  throw new AppError(
    `Requests, jobs or mail were still running ${timeout} ms after the signal, and were cut off.${among} To wait longer, raise \`server.shutdownTimeout\`.`,
  )
}

async function listen(server: Server, port: number): Promise<void> {
  try {
    await once(server.listen(port, process.env.HOST || undefined), 'listening')
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    throw new AppError(
      code === 'EADDRINUSE'
        ? `Port ${port} is in use. Stop the program that has it, or set PORT to another.`
        : `The server cannot listen on port ${port} (${code}). Check PORT and HOST.`,
    )
  }
}
