import type { IncomingMessage } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { listen } from 'test-support/http'
import { startSmtpServer } from 'test-support/smtp'
import type { EmailProvider } from '../src/index.js'
import { smtp } from '../src/providers/smtp.js'
import { file, KEY, mailgunApi, resendApi, sendgridApi, type Api, type Reply } from './http-apis.js'

/** How the server treats one attempt. `drop` hangs up without an answer. */
export type Fault = 'busy' | 'refuse' | 'drop' | 'hang'

/** A provider's loopback stand-in. Whatever the protocol, `delivered` has one shape. */
export interface ProviderServer {
  provider(overrides?: { secret?: string; port?: number }): EmailProvider
  faults: Fault[]
  attempts: number
  delivered: any[]
  openConnections(): number
  close(): Promise<void>
}

async function startApi(api: Api): Promise<ProviderServer> {
  let hanging = 0
  async function answer(req: IncomingMessage): Promise<Reply | undefined> {
    const headers = { 'content-type': req.headers['content-type']! }
    const body = new Response(await buffer(req), { headers })
    if (req.method !== 'POST' || req.url !== api.path) return [404, 'Not found']
    if (req.headers.authorization !== api.authorization) return api.replies.unauthorized
    state.attempts++
    const fault = state.faults.shift()
    if (fault === 'drop') return void req.socket.destroy()
    if (fault === 'hang') return void (hanging++, req.socket.once('close', () => hanging--))
    const mail = fault ? undefined : await api.read(body)
    if (mail) state.delivered.push(mail)
    return api.replies[mail ? 'accept' : (fault ?? 'refuse')]
  }
  const server = await listen(async (req, res) => {
    const [status, body, headers] = (await answer(req)) ?? []
    if (status)
      res.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body))
  })
  const state: ProviderServer = {
    provider: ({ secret = KEY, port = server.port } = {}) =>
      api.provider(secret, `http://127.0.0.1:${port}`),
    faults: [],
    attempts: 0,
    delivered: [],
    openConnections: () => hanging,
    close: server.close,
  }
  return state
}

async function startSmtp(): Promise<ProviderServer> {
  const reply = (responseCode: number, text: string) =>
    Object.assign(new Error(text), { responseCode })
  const server = await startSmtpServer({
    onMailFrom(_address, _session, done) {
      state.attempts++
      const fault = state.faults.shift()
      if (fault === 'busy') done(reply(451, 'Try again later'))
      else if (fault === 'refuse') done(reply(550, 'No such mailbox'))
      else if (fault === 'drop') for (const { _socket } of server.connections) _socket.destroy()
      else if (!fault) done()
    },
  })
  const people = (field: any) =>
    (field?.value ?? []).map(({ name, address }: any) =>
      name ? { name, email: address } : { email: address },
    )
  const { SMTP_HOST: host, SMTP_USERNAME: username, SMTP_PASSWORD } = server.env
  const state: ProviderServer = {
    provider: ({ secret = SMTP_PASSWORD, port = server.port } = {}) =>
      smtp({ host, port, username, password: secret }),
    faults: [],
    attempts: 0,
    get delivered() {
      return server.received.map((mail) => {
        const [to, cc] = [people(mail.to), people(mail.cc)]
        const isShown = (address: string) => JSON.stringify(mail.headerLines).includes(address)
        return {
          from: people(mail.from),
          to,
          cc,
          bcc: mail.recipients.filter((address) => !isShown(address)),
          replyTo: people(mail.replyTo),
          subject: mail.subject,
          text: mail.text?.trimEnd(),
          html: mail.html ? mail.html.trimEnd() : undefined,
          files: mail.attachments.map((it) =>
            file(it.contentType, it.filename!, it.cid, it.content),
          ),
        }
      })
    },
    openConnections: () => server.connections.size,
    close: server.close,
  }
  return state
}

export const providerServers = {
  smtp: startSmtp,
  sendgrid: () => startApi(sendgridApi),
  mailgun: () => startApi(mailgunApi),
  resend: () => startApi(resendApi),
}
