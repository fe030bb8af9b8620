import { HttpError } from '../http-error.js'
import { deserialize, serialize, type WireOptions } from '../wire/index.js'
import type { ClientOptions } from './types.js'

/** Where one operation is served. */
export interface Endpoint {
  /** Such as `getTasks` or `tasks.getAll`. */
  name: string
  path: string
  options: ClientOptions
  /** Answers instead of the network: see `mockQuery`. */
  mock?: (body: string) => Promise<Response>
}

export function encode(endpoint: Endpoint, args: unknown): string {
  return serialize(args, endpoint.options as WireOptions)
}

export async function send(
  { options, path, mock }: Endpoint,
  body: string,
  signal: AbortSignal,
  extraHeaders?: Record<string, string>,
): Promise<Response> {
  const { url = '', headers, credentials } = options
  return (
    mock?.(body) ??
    fetch(url.replace(/\/+$/, '') + path, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        ...extraHeaders,
        ...(typeof headers === 'function' ? await headers() : headers),
      },
      credentials,
      body,
      signal,
    })
  )
}

/** Gives the operation's result, or throws its error. */
export async function decode(
  { name, options }: Pick<Endpoint, 'name' | 'options'>,
  response: Response,
): Promise<unknown> {
  const { ok, status } = response
  const text = await response.text()
  let body: { message?: string; data?: unknown } | undefined
  try {
    body = JSON.parse(text) as typeof body
  } catch {
    // A proxy's error page, or the app's HTML: both are reported below.
  }
  if (!ok) throw new HttpError(status, body?.message ?? `${name} failed (${status})`, body?.data)
  if (!body) {
    throw new Error(`${name} got no JSON from ${response.url}. Check the client's \`url\`.`)
  }
  return deserialize(body, options as WireOptions)
}

/** The models named by a response header, or undefined when something else answered. */
export function modelsIn(response: Response, header: string): string[] | undefined {
  return response.headers.get(header)?.split(/[, ]+/).filter(Boolean)
}
