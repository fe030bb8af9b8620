import type { IncomingMessage } from 'node:http'
import { HttpError } from '../http-error.js'
import { serializeInPieces } from '../wire/serialize-on-server.js'
import { deserializeUntrusted } from '../wire/untrusted.js'
import type { OperationsHandlerOptions } from './handler-options.js'
import { parseBody, receiveBody } from './json-body.js'

/** How arguments and results are written in a request and its answer. */
export interface Format {
  /** Calls back once, with the body. */
  receive(
    req: IncomingMessage,
    options: OperationsHandlerOptions,
    done: (error: Error | undefined, body?: unknown) => void,
  ): void
  /** The arguments in what `receive` gave. */
  decode(body: unknown, options: OperationsHandlerOptions): unknown
  /** JSON text, in one or more pieces. */
  encode(value: unknown, options: OperationsHandlerOptions): string[]
}

/** The format of the app's own clients. */
export const superjson: Format = {
  receive: receiveBody,
  decode(body, options) {
    const payload = parseBody(body, options)
    if (payload === undefined) return undefined
    try {
      const { Decimal, depthLimit: maxDepth } = options
      return deserializeUntrusted(payload, { Decimal, maxDepth })
    } catch (error) {
      // The message quotes a path, which is as long as the client likes.
      throw new HttpError(400, (error as Error).message.slice(0, 500))
    }
  },
  encode: serializeInPieces,
}

/** Models, as the headers `x-app-reads` and `x-app-writes` name them. */
export function modelsText(models: Set<string>): string {
  if (models.size === 0) return ''
  const text = [...models].join()
  // A name that cannot go in a header is covered by "everything", as `*` itself is.
  return /[^\w,-]/.test(text) ? '*' : text
}
