// The short modules: mail, sockets, and checked variables.
import { addressOf } from './auth.js'
import { call, object } from './code.js'
import type { Conversion } from './conversion.js'
import { writeModule } from './module-writer.js'

const mailPackages: Record<string, string> = { smtp: 'nodemailer', sendgrid: '@sendgrid/mail' }

export function emitEmail(conversion: Conversion): string | undefined {
  const sender = conversion.project.spec.app.emailSender
  if (!sender) return undefined
  const writer = writeModule(conversion, conversion.layout.email, ['emailSender'])
  const { layout, project } = conversion
  // Wasp's Dummy printed mail. Under `app dev` every provider's goes to /_app/mail, so SMTP stands
  // in: it is the one that needs only variables to send for real.
  const isDummy = sender.provider === 'Dummy'
  const provider = isDummy ? 'smtp' : sender.provider.toLowerCase()
  if (provider in mailPackages) conversion.packages.add(mailPackages[provider]!)
  const canSend = !layout.inPlace || !!project.files.text('package.json')?.includes('"nodemailer"')
  if (isDummy && !(layout.inPlace && canSend)) {
    const steps = canSend ? '' : 'install nodemailer and '
    const other = canSend ? `, or choose another provider in ${layout.email}` : ''
    conversion.note(
      sender.at('provider'),
      `Under \`app dev\`, mail goes to /_app/mail. For \`app start\`, ${steps}set SMTP_HOST, SMTP_PORT, SMTP_USERNAME and SMTP_PASSWORD${other}.`,
    )
  }
  const options = object({
    provider: (canSend || !isDummy) && `${writer.use(`@app/email/${provider}`, provider)}()`,
    defaultFrom: sender.defaultFrom && addressOf(sender.defaultFrom),
  })
  writer.export('emailSender', call(writer.use('@app/email', 'createEmailSender'), options))
  return writer.text()
}

export function emitRealtime(conversion: Conversion): string | undefined {
  const { webSocket } = conversion.project.spec.app
  if (!webSocket) return undefined
  const writer = writeModule(conversion, conversion.layout.realtime, ['realtime'])
  const define = writer.use('@app/realtime/server', 'defineRealtime')
  const options = object({
    autoConnect: webSocket.autoConnect === false && 'false',
    setup: writer.user(webSocket.fn),
  })
  writer.export('realtime', call(define, options))
  if (conversion.project.files.script(webSocket.fn.file)?.uses.has('WebSocketDefinition')) {
    const eventsOf = writer.use({ compat: 'socket-types' }, 'EventsOf', 'type')
    writer.add(`type Events = ${eventsOf}<typeof ${writer.user(webSocket.fn)}>
type Received = Events['received']
type Sent = Events['sent']

declare module '@app/realtime' {
  interface ClientToServerEvents extends Received {}
  interface ServerToClientEvents extends Sent {}
}`)
  }
  return writer.text()
}

export function emitClientEnv(conversion: Conversion): string {
  const schema = conversion.project.spec.app.client?.envValidationSchema
  const writer = writeModule(conversion, conversion.layout.clientEnv, ['env'])
  const checked = schema && `...${writer.user(schema)}.parse(import.meta.env)`
  const apiUrl = `REACT_APP_API_URL: ${writer.use({ compat: 'config' }, 'config')}.apiUrl`
  writer.export('env', {
    open: '{',
    items: ['...import.meta.env', apiUrl, checked ?? []].flat(),
    close: '}',
  })
  return writer.text()
}

export function emitServerEnv(conversion: Conversion): string {
  const schema = conversion.project.spec.app.server?.envValidationSchema
  const writer = writeModule(conversion, conversion.layout.env, ['env'])
  const read = writer.use({ compat: 'config.server' }, 'readEnv')
  writer.export(
    'env',
    `${read}(${schema ? `() => ${writer.user(schema)}.parse(process.env)` : ''})`,
  )
  return writer.text()
}
