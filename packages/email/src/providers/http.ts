import { EmailError, isHandshakeFailure, type EmailErrorCode } from '../email-error.js'

/** These come before a connection exists, so the request cannot have left. */
const NEVER_CONNECTED = ['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'UND_ERR_CONNECT_TIMEOUT']

export interface Answer {
  status: number
  retryAfter: string | null | undefined
  /** The provider's own explanation of a failure. */
  detail: string
}

/** Posts to a provider's API. The answer is JSON, or on some errors plain text. */
export async function post(
  provider: string,
  url: string,
  init: RequestInit,
): Promise<Answer & { body: Record<string, unknown> }> {
  let response: Response
  try {
    response = await fetch(url, { ...init, method: 'POST', redirect: 'manual' })
  } catch (error) {
    throw networkError(provider, (error as Error).cause ?? error)
  }
  // The status has already settled whether the message was taken.
  const text = await response.text().catch(() => '')
  const body = parseObject(text)
  const detail = typeof body.message === 'string' ? body.message : text
  return { status: response.status, retryAfter: response.headers.get('retry-after'), detail, body }
}

function parseObject(text: string): Record<string, unknown> {
  try {
    return { ...(JSON.parse(text) as object) }
  } catch {
    return {}
  }
}

/** Leaves out the original error, which may hold the request and with it the API key. */
export function networkError(provider: string, error: unknown): EmailError {
  const { code = '', message } = error as NodeJS.ErrnoException
  if (isHandshakeFailure({ code, message })) {
    return new EmailError('misconfigured', `No secure connection to ${provider}: ${message}`)
  }
  return NEVER_CONNECTED.includes(code) || /before secure TLS connection/.test(message)
    ? new EmailError('unavailable', `Cannot reach ${provider} (${code}).`)
    : new EmailError('failed', `The request to ${provider} broke off: ${message || code}`)
}

/** Throws unless the answer is a success. */
export function assertAccepted(
  provider: string,
  answer: Answer,
  code = codeOf(answer.status),
): void {
  const { status, detail } = answer
  if (status >= 200 && status < 300) return
  const seconds = Number(answer.retryAfter || NaN)
  throw new EmailError(code, `${provider} answered ${status}: ${detail.slice(0, 300)}`, {
    providerStatus: status,
    retryAfter: seconds >= 0 ? seconds * 1000 : undefined,
  })
}

/** A 5xx promises nothing: a gateway can fail after the message was queued. */
function codeOf(status: number): EmailErrorCode {
  if (status === 429) return 'unavailable'
  if (status >= 500) return 'failed'
  return status < 400 || [401, 403, 404].includes(status) ? 'misconfigured' : 'rejected'
}
