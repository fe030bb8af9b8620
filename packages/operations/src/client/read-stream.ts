import { HttpError } from '../http-error.js'
import { deserialize, type WireOptions } from '../wire/index.js'
import type { Target } from './request.js'
import type { Runtime } from './runtime.js'

/** The values of a stream that has begun. However it ends, `close` is told whether the server ended it. */
export async function* readStream(
  runtime: Runtime,
  { name, options }: Target,
  response: Response,
  signal: AbortSignal,
  close: (hasEnded: boolean) => void,
): AsyncGenerator {
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader()
  let partial = ''
  let event = ''
  try {
    for (;;) {
      const chunk = await reader.read().catch(() => {})
      signal.throwIfAborted()
      if (!chunk?.value) throw new Error(`The connection was lost before ${name} had ended.`)
      const lines = chunk.value.split('\n')
      lines[0] = partial + lines[0]
      partial = lines.pop()!
      // The server writes each event's data as one line of JSON.
      for (const line of lines) {
        if (line.startsWith('event: ')) event = line.slice(7)
        if (!line.startsWith('data: ')) continue
        const data: unknown = JSON.parse(line.slice(6))
        if (event === 'end') return
        if (event === 'error') {
          const failure = data as HttpError
          throw new HttpError(failure.statusCode, failure.message, failure.data)
        }
        if (event === 'writes') runtime.writes.emit(data as string[])
        if (!event) yield deserialize(data, options as WireOptions)
        event = ''
        signal.throwIfAborted()
      }
    }
  } finally {
    close(event === 'end' || event === 'error')
  }
}
