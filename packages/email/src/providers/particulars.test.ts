import { once } from 'node:events'
import { createServer, type AddressInfo } from 'node:net'
import { listen } from 'test-support/http'
import { startSmtpServer } from 'test-support/smtp'
import { afterEach, expect, onTestFinished, test, vi } from 'vitest'
import { createEmailSender, type EmailProvider } from '../index.js'
import { mailgun } from './mailgun.js'
import { resend } from './resend.js'
import { sendgrid } from './sendgrid.js'
import { smtp } from './smtp.js'

afterEach(() => vi.unstubAllEnvs())

const send = (provider: EmailProvider, to = ['ann@example.com'], timeout = 15_000) =>
  createEmailSender({ provider, timeout }).send({
    from: 'app@example.com',
    to,
    subject: 'Hi',
    text: 'Hi',
  })

async function smtpServer(options?: Parameters<typeof startSmtpServer>[0]) {
  const server = await startSmtpServer(options)
  onTestFinished(server.close)
  for (const [name, value] of Object.entries(server.env)) vi.stubEnv(name, value)
  return server
}

async function apiThatAnswers(status: number, body: object, headers = {}) {
  const requests: string[] = []
  const server = await listen((req, res) => {
    requests.push(`${req.url} ${req.headers.authorization}`)
    req.resume().on('end', () => res.writeHead(status, headers).end(JSON.stringify(body)))
  })
  onTestFinished(server.close)
  vi.stubEnv('no_proxy', '*')
  return { requests, options: { apiKey: 'SG.key', apiUrl: server.url } }
}

test('SMTP reads its variables when it sends, and lists refused recipients', async () => {
  const provider = smtp()
  const server = await smtpServer({
    onRcptTo: ({ address }, _session, done) =>
      done(address.startsWith('gone') ? new Error('Unknown') : null),
  })
  expect(await send(provider, ['gone@example.com', 'ann@example.com'])).toMatchObject({
    accepted: ['ann@example.com'],
    rejected: ['gone@example.com'],
  })
  expect((await server.nextMailTo('ann@example.com')).subject).toBe('Hi')
})

test('SMTP sends no password in the clear when TLS is required', async () => {
  const onAuth = vi.fn()
  await smtpServer({ onAuth })
  await expect(send(smtp({ requireTls: true }))).rejects.toMatchObject({ code: 'misconfigured' })
  expect(onAuth).not.toHaveBeenCalled()
})

test('SMTP upgrades to TLS, and checks the certificate', async () => {
  // smtp-server's built-in certificate is self-signed.
  const server = await smtpServer({ disabledCommands: [] })
  const unsent = { code: 'misconfigured', maybeSent: false }
  await expect(send(smtp())).rejects.toMatchObject({
    ...unsent,
    message: expect.stringMatching(/certificate/),
  })
  await expect(send(smtp({ secure: true }))).rejects.toMatchObject(unsent)
  await send(smtp({ tls: { rejectUnauthorized: false } }))
  expect(server.received).toHaveLength(1)
})

test('a failed handshake has sent nothing, with any provider', async () => {
  const { port } = await smtpServer({ secure: true })
  vi.stubEnv('no_proxy', '*')
  const options = { apiKey: 'SG.key', apiUrl: `https://127.0.0.1:${port}` }
  for (const provider of [smtp({ secure: true }), resend(options), sendgrid(options)]) {
    await expect(send(provider)).rejects.toMatchObject({ code: 'misconfigured', maybeSent: false })
  }
})

test('an SMTP server that hangs up before the message has taken nothing', async () => {
  const server = createServer((socket) => socket.on('error', () => {}).end('220 Hello\r\n'))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  const provider = smtp({ host: '127.0.0.1', port: (server.address() as AddressInfo).port })
  const sender = createEmailSender({ provider, retries: 0, defaultFrom: 'app@example.com' })
  await expect(
    sender.send({ to: 'ann@example.com', subject: 'Hi', text: 'Hi' }),
  ).rejects.toMatchObject({ code: 'unavailable' })
})

test('an SMTP server that never greets is hung up on', async () => {
  let open = 0
  const server = createServer((socket) => (open++, socket.resume().on('close', () => open--)))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  const provider = smtp({ host: '127.0.0.1', port: (server.address() as AddressInfo).port })
  await expect(send(provider, undefined, 300)).rejects.toMatchObject({ code: 'timeout' })
  await expect.poll(() => open).toBe(0)
})

test('Mailgun reads its variables', async () => {
  const { requests, options } = await apiThatAnswers(200, { id: '<1>' })
  vi.stubEnv('MAILGUN_API_KEY', 'key')
  vi.stubEnv('MAILGUN_DOMAIN', 'mg.example.com')
  vi.stubEnv('MAILGUN_API_URL', `${options.apiUrl}/v3/`)
  await send(mailgun())
  expect(requests).toEqual([`/v3/mg.example.com/messages Basic ${btoa('api:key')}`])
})

test.each([
  ['a 5xx', resend, 503, {}, {}, 'failed'],
  ['a 5xx from SendGrid', sendgrid, 500, {}, {}, 'failed'],
  ['a used-up quota', resend, 429, { name: 'daily_quota_exceeded' }, {}, 'rejected'],
  ['a wait past the time-out', resend, 429, {}, { 'retry-after': '3600' }, 'unavailable'],
  ['a distant reset', sendgrid, 429, {}, { 'x-ratelimit-reset': '99999999999' }, 'unavailable'],
  ['a redirect', resend, 307, {}, { location: '/elsewhere' }, 'misconfigured'],
])('%s ends the attempt', async (_name, provider, status, body, headers, code) => {
  const { requests, options } = await apiThatAnswers(status, body, headers)
  await expect(send(provider(options))).rejects.toMatchObject({ code, providerStatus: status })
  expect(requests).toHaveLength(1)
})

test.each([
  [smtp(), {}, 'needs SMTP_HOST'],
  [smtp({ host: '127.0.0.1' }), { SMTP_PORT: 'smtp' }, 'SMTP_PORT must be a number'],
  [smtp({ host: '127.0.0.1' }), { SMTP_USERNAME: 'me' }, 'also needs SMTP_PASSWORD'],
  [sendgrid(), {}, 'needs SENDGRID_API_KEY'],
  [mailgun(), {}, 'needs MAILGUN_API_KEY and MAILGUN_DOMAIN'],
  [
    mailgun({ apiKey: 'k', domain: 'd' }),
    { MAILGUN_API_URL: 'eu' },
    'MAILGUN_API_URL must be a URL',
  ],
  [resend(), { RESEND_API_KEY: 'a\nb' }, 'RESEND_API_KEY in plain ASCII'],
])('a bad setting is named (%#)', (provider, env, message) => {
  for (const name of Object.keys(process.env)) {
    if (/^(SMTP|SENDGRID|MAILGUN|RESEND)_/.test(name)) vi.stubEnv(name, undefined)
  }
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value as string)
  expect(provider.checkSettings).toThrow(message)
})
