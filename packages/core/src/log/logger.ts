import { inspect } from 'node:util'
import { createRedactor, type AppFacts, type Logger } from '@app/kit/server'
import { flushOutput, writeLine } from './output.js'

type Level = keyof Logger
type Fields = Record<string, unknown>
type Write = (level: Level, message: string, fields?: Fields) => void

/** Pino's logger. With `info` named here, a `Logger` that is written in place would lose its parameters' types. */
export interface PinoLogger {
  bindings(): object
}
type PinoLevels = Record<Level, (fields: object, message: string) => void>

/**
 * JSON lines in production, and text for people elsewhere. Tests see only warnings and errors.
 * The app's own logger gets every entry in place of those.
 */
export function createLogger(mode: AppFacts['mode'], own?: Logger | PinoLogger): Logger {
  const builtIn = mode === 'production' ? createJsonWriter() : writeText
  const write = own ? createForwarder(own, builtIn) : builtIn
  const isQuiet = mode === 'test' && !own
  return {
    info: (message, fields) => (isQuiet ? undefined : write('info', message, fields)),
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

function createForwarder(own: Logger | PinoLogger, fallback: Write): Write {
  const redact = createRedactor(process.env)
  const isPino = Symbol.for('pino.serializers') in own
  return (level, given, givenFields = {}) => {
    try {
      const message = redact(given) as string
      const { error, ...fields } = redact(givenFields) as Fields
      // pino prints the stack of an error only under this name.
      const errorKey = isPino ? 'err' : 'error'
      if (error !== undefined) fields[errorKey] = withErrorClass(error, givenFields.error)
      if (isPino) (own as PinoLogger & PinoLevels)[level](fields, message)
      else (own as Logger)[level](message, fields)
    } catch (error) {
      fallback(level, given, givenFields)
      fallback('error', '`server.logger` failed', { error })
    }
  }
}

/** Loggers know an error by its class, which the redacted copy has lost. */
function withErrorClass(copy: unknown, original: unknown): unknown {
  if (!(original instanceof Error) || typeof copy !== 'object') return copy
  const { cause, code, ...rest } = copy as Fields
  const options = cause === undefined ? {} : { cause: withErrorClass(cause, original.cause) }
  return Object.assign(new Error('', options), rest, code === undefined ? {} : { code })
}
