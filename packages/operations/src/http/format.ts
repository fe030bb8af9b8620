import type { IncomingMessage } from 'node:http'
import { HttpError } from '../http-error.js'
import type { HttpRoute } from '../pipeline/operation.js'
import { serializeInPieces } from '../wire/serialize-on-server.js'
import { deserializeUntrusted } from '../wire/untrusted.js'
import type { OperationsHandlerOptions } from './handler-options.js'
import { parseBody, receiveBody } from './json-body.js'
import type { FormFields } from './multipart.js'

/** How arguments and results are written in a request and its answer. */
export interface Format {
  /** Set when the call came through the operation's public route. */
  http?: HttpRoute
  /** Calls back once, with the body. */
  receive(
    req: IncomingMessage,
    options: OperationsHandlerOptions,
    done: (error: Error | undefined, body?: unknown) => void,
  ): void
  /** The arguments in what `receive` gave. */
  decode(body: unknown, options: OperationsHandlerOptions): unknown
  /** The arguments in a multipart body. */
  decodeForm(fields: FormFields, options: OperationsHandlerOptions): unknown
  /** JSON text, in one or more pieces. */
  encode(value: unknown, options: OperationsHandlerOptions): string[]
}

/** Reads parsed superjson, or throws a 400. */
export function decodeUntrusted(
  payload: unknown,
  { Decimal, depthLimit: maxDepth }: OperationsHandlerOptions,
  takeFile?: (index: unknown) => File,
): unknown {
  try {
    return deserializeUntrusted(payload, { Decimal, maxDepth, takeFile })
  } catch (error) {
    // The message quotes a path, which is as long as the client likes.
    throw new HttpError(400, (error as Error).message.slice(0, 500))
  }
}

/** The format of the app's own clients. */
export const superjson: Format = {
  receive: receiveBody,
  decode(body, options) {
    const payload = parseBody(body, options)
    return payload === undefined ? undefined : decodeUntrusted(payload, options)
  },
  decodeForm([first, ...parts], options) {
    const unused = new Map<unknown, string | File>(parts.map(([, value], index) => [index, value]))
    if (first?.[0] !== 'args' || typeof first[1] !== 'string') {
      throw new HttpError(400, 'The first part must be `args`, with the arguments as superjson.')
    }
    const args = decodeUntrusted(parseBody(first[1], options), options, (index) => {
      const file = unused.get(index)
      if (typeof file !== 'object') throw new Error('no file was sent for it')
      unused.delete(index)
      return file
    })
    if (unused.size > 0) throw new HttpError(400, 'A part was sent that `args` does not refer to.')
    return args
  },
  encode: serializeInPieces,
}
