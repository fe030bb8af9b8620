export {
  createEmailSender,
  type EmailSender,
  type EmailSenderOptions,
} from './create-email-sender.js'
export { EmailError, type EmailErrorCode } from './email-error.js'
export type {
  Address,
  Attachment,
  Email,
  EmailProvider,
  Mailbox,
  Message,
  SendResult,
} from './types.js'
