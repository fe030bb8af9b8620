import { createEmailSender } from '@app/email'
import { memory } from '@app/email/testing'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { normalizeEmail } from './address.js'
import { defaultRules } from './default-rules.js'

const part = fc.string({
  minLength: 1,
  maxLength: 5,
  unit: fc.constantFrom(...Array.from('aZ9üÜßςΣİａＺ９ﬁ𝐀例я\u0308\u00ad-.。＠%')),
})

test('an address that passes the rules is stable, and is mailed as it is stored', async () => {
  const provider = memory()
  const sender = createEmailSender({ provider, defaultFrom: 'app@example.com' })
  await fc.assert(
    fc.asyncProperty(part, fc.constantFrom('@', '＠'), part, async (local, at, domain) => {
      const email = normalizeEmail(`${local}${at}${domain}.example`)
      if (!defaultRules.email.every((rule) => rule.validator(email))) return
      expect(normalizeEmail(email)).toBe(email)
      await sender.send({ to: email, subject: 'Hi', text: 'Hi' })
      expect(provider.sent.at(-1)!.to).toEqual([{ email }])
    }),
    { numRuns: 1000 },
  )
  expect(provider.sent.length).toBeGreaterThan(200)
})
