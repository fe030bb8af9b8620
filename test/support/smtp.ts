import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { simpleParser, type ParsedMail } from 'mailparser'
import { SMTPServer, type SMTPServerOptions } from 'smtp-server'

export interface ReceivedMail extends ParsedMail {
  /** The envelope's recipients, blind copies included. */
  recipients: string[]
  /** The web addresses in the text. */
  links: string[]
}

const [username, password] = ['mailer', 'open sesame']

/** A real SMTP server on a loopback port. It wants the login in `env`, and keeps what it is sent. */
export async function startSmtpServer(options: SMTPServerOptions = {}) {
  const received: ReceivedMail[] = []
  const taken = new Set<ReceivedMail>()
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth(auth, _session, done) {
      if (auth.username === username && auth.password === password) done(null, { user: username })
      else done(new Error('Wrong username or password'))
    },
    onData(stream, { envelope }, done) {
      const recipients = envelope.rcptTo.map(({ address }) => address)
      simpleParser(stream, { skipImageLinks: true }).then((mail) => {
        received.push({ ...mail, recipients, links: mail.text?.match(/https?:\/\/\S+/g) ?? [] })
        done()
      }, done)
    },
    ...options,
  })
  // A client that hangs up is part of several tests.
  server.on('error', () => {})
  const socket = server.listen(0, '127.0.0.1')
  await once(socket, 'listening')
  const { port } = socket.address() as AddressInfo

  /** Waits for the oldest mail to this address that no earlier call has returned. */
  async function nextMailTo(address: string) {
    for (const deadline = Date.now() + 20_000; Date.now() < deadline;) {
      const mail = received.find((it) => it.recipients.includes(address) && !taken.has(it))
      if (mail && taken.add(mail)) return mail
      await new Promise((resolve) => setTimeout(resolve, 20))
    }
    throw new Error(`No mail for ${address} arrived.`)
  }

  return {
    port,
    received,
    nextMailTo,
    connections: server.connections,
    /** What `smtp()` reads. */
    env: {
      SMTP_HOST: '127.0.0.1',
      SMTP_PORT: String(port),
      SMTP_USERNAME: username,
      SMTP_PASSWORD: password,
    },
    close: () => new Promise<void>((resolve) => server.close(resolve)),
  }
}
