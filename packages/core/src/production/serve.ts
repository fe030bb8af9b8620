import { once } from 'node:events'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { AppError } from '@app/kit'
import type { Logger, PluginHost } from '@app/kit/server'
import type { Database } from '@app/db'
import { routeUpgrades } from '../boot/route-upgrades.js'
import { startApp, type AppParts } from '../boot/start-app.js'
import type { RunningApp } from '../runtime/contract.js'
import { readPages } from './built-pages.js'
import { createGracefulServer } from './graceful-server.js'

const defaultShutdownTimeout = 10_000

interface ServeOptions {
  role: PluginHost['role']
  database: Database
  dir: string
  log: Logger
}

/** Runs the app until SIGTERM or SIGINT, and resolves when its work has drained. */
export async function serve(parts: AppParts, options: ServeOptions): Promise<void> {
  const { role, database, dir, log } = options
  const { baseDir, server: config } = parts.app
  const port = readPort()
  const isWeb = role !== 'worker'
  const { server, close } = createGracefulServer((req, res) => running.handle(req, res))
  const pages = isWeb ? await readPages(dir, baseDir) : undefined
  const mode = 'production'
  const running: RunningApp = await startApp(parts, { mode, role, database, server, port, pages })
  const stopSignal = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve))

  if (isWeb) {
    routeUpgrades(server, running)
    await listen(server, port)
    log.info('Listening', { url: running.url, port: (server.address() as AddressInfo).port })
  } else {
    log.info('Running jobs')
    // With no jobs to wait for, nothing else would keep the process up.
    setInterval(() => {}, 60_000)
  }

  log.info('Shutting down', { signal: await stopSignal })
  const timeout = config.shutdownTimeout ?? defaultShutdownTimeout
  const stopped = Promise.all([running.drain(), isWeb && close()]).then(() => running.stop())
  if (await Promise.race([stopped, sleep(timeout, 'late')])) {
    throw new AppError(
      `Requests or jobs were still running ${timeout} ms after the signal, and were cut off. To wait longer, raise \`server.shutdownTimeout\`.`,
    )
  }
}

export function readPort(): number {
  const text = process.env.PORT?.trim() || '3000'
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text)
  throw new AppError('PORT must be a number from 0 to 65535.')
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
