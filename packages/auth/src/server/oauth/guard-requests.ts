import { isRecord } from '@app/kit'

type Callback = (error: unknown, body?: string, response?: unknown) => void
type Execute = (http: unknown, options: { method: string }, body: unknown, done: Callback) => void

/**
 * Mends three things in the HTTP client of a passport-oauth2 strategy. It has no time-out. A throw
 * in its callback, as when passport-github2 meets a broken list of emails, would end the process.
 * And it loses the reason when an error comes with status 200, as GitHub's do.
 */
export function guardRequests(
  strategy: object,
  signal: AbortSignal,
  fail: (error: unknown) => void,
): void {
  const client: unknown = Reflect.get(strategy, '_oauth2')
  if (!isRecord(client) || typeof client._executeRequest !== 'function') return
  const execute: Execute = client._executeRequest.bind(client)

  const guarded: Execute = (http, options, body, done) =>
    execute(http, Object.assign(options, { signal }), body, (error, answer, response) => {
      try {
        const refusal = options.method === 'POST' && answer ? refusalIn(answer) : undefined
        if (refusal) fail(new Error(refusal))
        else done(error, answer, response)
      } catch (thrown) {
        fail(thrown)
      }
    })
  client._executeRequest = guarded
}

function refusalIn(answer: string): string | undefined {
  const fields = answer.trimStart().startsWith('{')
    ? JSON.parse(answer)
    : Object.fromEntries(new URLSearchParams(answer))
  return fields.error && !fields.access_token
    ? [fields.error, fields.error_description].filter(Boolean).join(': ')
    : undefined
}
