import { readAnswer } from '@app/operations/plugin'
import { settings } from './settings.js'

function send(path: string, init: RequestInit): Promise<Response> {
  return fetch(`${settings.url}/auth/${path}`, { credentials: 'include', ...init })
}

/** Reads superjson. A refusal is thrown as an `HttpError`. */
export async function get<Result>(path: string): Promise<Result> {
  return (await readAnswer(await send(path, { cache: 'no-store' }))) as Result
}

/** Sends and reads plain JSON. A refusal is thrown as an `HttpError`. */
export async function post<Result = unknown>(
  path: string,
  body: object = {},
  headers?: Record<string, string>,
): Promise<Result> {
  const response = await send(path, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify(body),
  })
  if (!response.ok) await readAnswer(response)
  return (await response.json().catch(() => {
    throw new Error(`${response.url} gave no JSON. Check the \`url\` given to configureAuth().`)
  })) as Result
}

export function statusOf(error: unknown): number | undefined {
  return (error as { statusCode?: number } | null)?.statusCode
}

/** For a step that needs a recent login: the password does instead. */
export interface Confirmation {
  password?: string | undefined
}
