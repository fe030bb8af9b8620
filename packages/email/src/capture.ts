import { setTimeout as sleep } from 'node:timers/promises'
import { memory, type CapturedMail, type SentMessage } from './providers/memory.js'
import type { EmailProvider } from './types.js'

/** Keeps mail for a test to read. A `provider` that is itself a fake still gets it too. */
export function captureMail(): {
  mail: CapturedMail
  inPlaceOf(provider?: EmailProvider): EmailProvider
} {
  const store = memory()
  const taken = new WeakSet<SentMessage>()

  const mail: CapturedMail = {
    sent: store.sent,
    clear: store.clear,
    async next(to, { timeout = 4000 } = {}) {
      const isWanted = (message: SentMessage): boolean =>
        to === undefined || recipientsOf(message).includes(to.toLowerCase())
      for (const deadline = performance.now() + timeout; ; await sleep(10)) {
        const message = store.sent.find((each) => !taken.has(each) && isWanted(each))
        if (message && taken.add(message)) return message
        if (performance.now() < deadline) continue
        const seen = [...new Set(store.sent.flatMap(recipientsOf))].join(', ') || 'nobody'
        throw new Error(
          `No new mail${to ? ` for ${to}` : ''} came in ${timeout} ms. So far, mail went to ${seen}.`,
        )
      }
    },
  }

  function inPlaceOf(provider?: EmailProvider): EmailProvider {
    if (provider?.canDeliver !== false) return store
    return {
      name: provider.name,
      async send(message, options) {
        const receipt = await provider.send(message, options)
        await store.send(message, options)
        return receipt
      },
    }
  }
  return { mail, inPlaceOf }
}

function recipientsOf({ to, cc, bcc }: SentMessage): string[] {
  return [...to, ...cc, ...bcc].map(({ email }) => email.toLowerCase())
}
