import { constants } from 'node:os'
import { setTimeout as sleep } from 'node:timers/promises'
import { isAppError } from '@app/kit'
import type { Logger, OwnRunner } from '@app/kit/server'
import { createLogger } from '../log/logger.js'

type StopSignal = 'SIGTERM' | 'SIGINT'

/** How long `server.onError` gets to send a fatal error. */
const lastWordsWait = 2000

/** The process's signals, its stray errors and its end. */
export interface Lifetime {
  /** The built-in logger, until the app that may have its own has loaded. */
  log: Logger
  /** Set once the app runs, so that stray errors reach `server.onError`. */
  runner?: OwnRunner
  /** Until this is called, a signal ends the process at once. After it, the result aborts instead. */
  takeSignals(): AbortSignal
  fail(error: unknown): Promise<void>
}

/**
 * The kernel gives process 1, as in a container, no default action for a signal. So it is handled
 * from the start, and `early` has any that came while the server's code was loading.
 */
export function watchProcess(early: Promise<StopSignal> | undefined): Lifetime {
  let controller: AbortController | undefined
  const lifetime: Lifetime = {
    log: createLogger('production'),
    takeSignals: () => (controller = new AbortController()).signal,
    async fail(error) {
      if (isAppError(error)) console.error(error.message)
      else report(error, 'uncaughtException', 'The server failed')
      await Promise.race([lifetime.runner?.settled(), sleep(isAppError(error) ? 0 : lastWordsWait)])
      exit(1)
    },
  }

  function report(error: unknown, name: string, message: string): void {
    lifetime.log.error(message, { error })
    lifetime.runner?.notifyIfNew(error, { kind: 'process', name })
  }

  function onSignal(signal: StopSignal): void {
    if (controller) return controller.abort(signal)
    lifetime.log.info('Stopped', { signal })
    process.exit(128 + constants.signals[signal])
  }

  void early?.then(onSignal)
  process.on('SIGTERM', onSignal).on('SIGINT', onSignal)
  process.on('unhandledRejection', (error) =>
    report(error, 'unhandledRejection', 'A promise was rejected and nothing handled it'),
  )
  process.on('uncaughtException', (error) => void lifetime.fail(error))
  return lifetime
}

/** The user's code may hold timers and sockets, so the process would not end by itself. */
export function exit(code: number): void {
  setTimeout(() => process.exit(code), 1000)
  process.stdout.write('', () => process.exit(code))
}
