import type { PluginHost, RunningPlugin } from '@app/kit/server'
import type { MailSender } from '../context/context.js'

/** The app's sender. A new app has none yet, and gets one that fills the development inbox. */
export async function startSender(
  host: PluginHost,
): Promise<{ sender: MailSender; own?: RunningPlugin }> {
  if (host.emailSender) return { sender: host.emailSender as MailSender }
  const { createEmailSender } = await import('@app/email')
  const sender = createEmailSender({
    defaultFrom: { name: host.title, email: 'no-reply@example.com' },
  })
  return { sender, own: await sender['~plugin'].start(host) }
}
