import { setTimeout as sleep } from 'node:timers/promises'
import { EmailError } from './email-error.js'
import type { EmailProvider, Message, SendResult } from './types.js'

export interface Limits {
  timeout: number
  retries: number
}

const FIRST_RETRY_MS = 250

/** Hands a message to a provider, and settles within the time-out whatever the provider does. */
export async function deliver(
  provider: EmailProvider,
  message: Message,
  { timeout, retries }: Limits,
): Promise<SendResult> {
  const deadline = performance.now() + timeout
  const controller = new AbortController()
  const { signal } = controller
  const timedOut = new Promise<never>((_resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason))
  })
  timedOut.catch(() => {})
  const timer = setTimeout(() => {
    const text = `The mail provider ${provider.name} did not answer within ${timeout} ms.`
    controller.abort(new EmailError('timeout', text))
  }, timeout)

  try {
    for (let attempt = 0; ; attempt++) {
      try {
        const receipt = await Promise.race([timedOut, provider.send(message, { signal })])
        return resultOf(provider, message, receipt || {})
      } catch (thrown) {
        const error = asEmailError(provider, thrown)
        if (error.code !== 'unavailable' || attempt >= retries) throw error
        const pause = error.retryAfter ?? FIRST_RETRY_MS * 2 ** attempt * (1 + Math.random())
        if (performance.now() + pause >= deadline) throw error
        await sleep(pause)
        if (signal.aborted) throw error
      }
    }
  } finally {
    clearTimeout(timer)
  }
}

function resultOf(
  { name }: EmailProvider,
  { to, cc, bcc }: Message,
  { id, rejected = [] }: { id?: string | undefined; rejected?: readonly string[] },
): SendResult {
  const refused = new Set(rejected.map((email) => email.toLowerCase()))
  const all = [...to, ...cc, ...bcc].map(({ email }) => email)
  return {
    provider: name,
    id,
    accepted: all.filter((email) => !refused.has(email.toLowerCase())),
    rejected: all.filter((email) => refused.has(email.toLowerCase())),
  }
}

function asEmailError({ name }: EmailProvider, cause: unknown): EmailError {
  if (cause instanceof EmailError) return cause
  const reason = cause instanceof Error ? cause.message : String(cause)
  return new EmailError('failed', `The mail provider ${name} failed: ${reason}`, { cause })
}
