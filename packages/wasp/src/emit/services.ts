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
  const provider = sender.provider.toLowerCase()
  if (provider in mailPackages) conversion.packages.add(mailPackages[provider]!)
  if (provider === 'dummy' && !conversion.layout.inPlace) {
    const message = `With no provider, mail goes to /_app/mail under \`app dev\` and nowhere in production. Choose one in ${conversion.layout.email}.`
    conversion.note(sender.at('provider'), message)
  }
  const options = object({
    provider: provider !== 'dummy' && `${writer.use(`@app/email/${provider}`, provider)}()`,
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
