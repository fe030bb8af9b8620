import { inspect } from 'node:util'
import type { AppFacts, Logger } from '@app/kit/server'
import { flushOutput, writeLine } from './output.js'
import { createRedactor } from './redact.js'

type Level = keyof Logger
type Write = (level: Level, message: string, fields?: Record<string, unknown>) => void

/** JSON lines in production, and text for people elsewhere. Tests see only warnings and errors. */
export function createLogger(mode: AppFacts['mode']): Logger {
  const write = mode === 'production' ? createJsonWriter() : writeText
  return {
    info: (message, fields) => (mode === 'test' ? undefined : write('info', message, fields)),
    warn: (message, fields) => write('warn', message, fields),
    error: (message, fields) => write('error', message, fields),
  }
}

function createJsonWriter(): Write {
  const redact = createRedactor(process.env)
  return (level, message, fields) => {
    const head = { time: new Date(), level, message }
    // `head` comes twice: first for the order of the keys, then so that no field replaces them.
    writeLine(JSON.stringify(redact({ ...head, ...fields, ...head })))
    flushOutput()
  }
}

const writeText: Write = (level, message, fields = {}) => {
  const details = Object.entries(fields)
    .filter(([key, value]) => value !== undefined && key !== 'requestId')
    .map(([key, value]) =>
      value instanceof Error ? `\n${inspect(value)}` : ` ${key}=${inspect(value)}`,
    )
  console[level](message + details.join(''))
}
