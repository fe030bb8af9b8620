import { createEmailSender } from '@app/email'
import { smtp } from '@app/email/smtp'
import type { startSmtpServer } from 'test-support/smtp'
import { expect } from 'vitest'
import { emailMethod, freshEmail, password, type setUpApps } from './app.js'

/** Gives a function that starts an app with email login, whose mail goes to `server`. */
export function startWithMail(
  apps: ReturnType<typeof setUpApps>,
  server: Awaited<ReturnType<typeof startSmtpServer>>,
) {
  return async function start(method = {}, config = {}, host = {}) {
    const emailSender = createEmailSender({ provider: smtp() })
    const methods = { email: { ...emailMethod, ...method } }
    const app = await apps.start({ methods, ...config }, { emailSender, ...host })
    const call = (route: string, body: object) => app.post(`/auth/email/${route}`, body)
    const status = async (route: string, body: object) => (await call(route, body)).status
    const tokenFor = async (email: string) =>
      new URL((await server.nextMailTo(email)).links[0]!).searchParams.get('token')!
    return {
      ...app,
      call,
      status,
      tokenFor,
      async signUp(email = freshEmail(), body = {}) {
        expect(await status('signup', { email, password, ...body })).toBe(200)
        return { email, token: await tokenFor(email) }
      },
      async askReset(email: string) {
        await call('request-password-reset', { email })
        return tokenFor(email)
      },
      backdate: (email: string, by = 61_000) => {
        const at = new Date(Date.now() - by)
        const data = { emailVerificationSentAt: at, passwordResetSentAt: at }
        return app.raw.user.update({ where: { email }, data })
      },
      /** Stopping waits for the background work, so the count is final. */
      async countMails(email: string) {
        await app.running.stop!()
        return server.received.filter(({ recipients }) => recipients.includes(email)).length
      },
    }
  }
}
