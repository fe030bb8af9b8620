import { deliver } from './deliver.js'
import { EmailError } from './email-error.js'
import { parseAddress } from './message/address.js'
import { toMessage } from './message/message.js'
import { createPlugin, type EmailPlugin } from './plugin.js'
import type { Address, Email, EmailProvider, SendResult } from './types.js'

export interface EmailSenderOptions {
  /** Without one, mail works under `app dev` only. */
  provider?: EmailProvider | undefined
  defaultFrom?: Address | undefined
  /** How long one `send` may take, retries included, in milliseconds. Default: 15,000. */
  timeout?: number | undefined
  /** Further attempts when it is certain that nothing was sent. Default: 2. */
  retries?: number | undefined
}

export interface EmailSender {
  /** Resolves when the provider has taken the message. Rejects with an `EmailError`. */
  send(email: Email): Promise<SendResult>
  /** Whether there is a provider whose mail reaches people. */
  readonly canDeliver: boolean
  readonly '~plugin': EmailPlugin
}

const OPTIONS = ['provider', 'defaultFrom', 'timeout', 'retries']
/** The inbox shows mail that names no sender, so that nothing needs setting up in development. */
const INBOX_FROM = { email: 'app@localhost' }

/**
 * Makes a sender, for use alone or as `emailSender` in `defineApp()`.
 *
 * @example
 * const emailSender = createEmailSender({ provider: smtp(), defaultFrom: 'Acme <hi@example.com>' })
 * await emailSender.send({ to: 'ann@example.com', subject: 'Hello', text: 'Welcome aboard.' })
 */
export function createEmailSender(options: EmailSenderOptions = {}): EmailSender {
  checkOptions(options)
  const { provider, timeout = 15_000, retries = 2 } = options
  const defaultFrom = options.defaultFrom
    ? parseAddress(options.defaultFrom, 'defaultFrom')
    : undefined
  const { plugin, currentInbox } = createPlugin(provider)

  return {
    canDeliver: provider !== undefined && provider.canDeliver !== false,
    '~plugin': plugin,
    async send(email) {
      const destination = currentInbox() ?? provider
      if (!destination) {
        throw misconfigured(
          'Mail has no provider, so it works under `app dev` only. Give createEmailSender() one, such as smtp() from @app/email/smtp.',
        )
      }
      const message = toMessage(email, defaultFrom ?? (provider ? undefined : INBOX_FROM))
      return deliver(destination, message, { timeout, retries })
    },
  }
}

function checkOptions(options: EmailSenderOptions): void {
  const { provider, timeout = 1, retries = 0 } = options
  const unknownKey = Object.keys(options).find((key) => !OPTIONS.includes(key))
  if (unknownKey) {
    throw misconfigured(
      `createEmailSender() has no option \`${unknownKey}\`. It takes ${OPTIONS.join(', ')}.`,
    )
  }
  if (provider !== undefined && typeof provider?.send !== 'function') {
    throw misconfigured(
      '`provider` in createEmailSender() has no send(). Call the function, as in `provider: smtp()`.',
    )
  }
  if (!(timeout > 0 && timeout < 2 ** 31)) {
    throw misconfigured(
      '`timeout` in createEmailSender() must be a positive number of milliseconds.',
    )
  }
  if (!Number.isInteger(retries) || retries < 0) {
    throw misconfigured('`retries` in createEmailSender() must be a whole number, 0 or more.')
  }
}

function misconfigured(message: string): EmailError {
  return new EmailError('misconfigured', message)
}
