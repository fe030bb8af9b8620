import { createEmailSender } from '@app/email'
import { smtp } from '@app/email/smtp'

export const emailSender = createEmailSender({
  provider: smtp(),
  defaultFrom: 'Huddle <huddle@example.com>',
})
