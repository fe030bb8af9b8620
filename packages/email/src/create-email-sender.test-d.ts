import type { Pluggable } from '@app/operations/adapter'
import { expectTypeOf } from 'vitest'
import { createEmailSender, type SendResult } from './index.js'
import { smtp } from './providers/smtp.js'

const sender = createEmailSender({ provider: smtp() })
const envelope = { to: ['ann@example.com', { email: 'bob@example.com' }], subject: 'Hi' }

expectTypeOf(sender).toExtend<Pluggable>()
expectTypeOf(sender.send({ ...envelope, text: 'Hi' })).resolves.toEqualTypeOf<SendResult>()
void sender.send({ ...envelope, html: '<p>Hi</p>' })
createEmailSender({ provider: { name: 'own', send: async () => {} } })

// @ts-expect-error: an email needs a body
void sender.send(envelope)
// @ts-expect-error: attachments are content, never a path
void sender.send({ ...envelope, text: 'Hi', attachments: [{ filename: 'a', path: 'a.txt' }] })
// @ts-expect-error: the provider is not called
createEmailSender({ provider: smtp })
