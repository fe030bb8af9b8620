import { inspect } from 'node:util'
import { freePort } from 'test-support/http'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { providerServers, type ProviderServer } from '../../test/provider-servers.js'
import { createEmailSender, EmailError, type EmailSenderOptions } from '../index.js'

const hello = { to: 'ann@example.com', subject: 'Hello', text: 'Hi' }

// SendGrid's client would send even loopback requests through a configured proxy.
vi.stubEnv('no_proxy', '*')

describe.each(Object.entries(providerServers))('%s', (name, start) => {
  let server: ProviderServer
  const sender = (options?: EmailSenderOptions) =>
    createEmailSender({ provider: server.provider(), defaultFrom: 'app@example.com', ...options })
  const failureOf = async (options?: EmailSenderOptions) => {
    const error = await sender(options)
      .send(hello)
      .catch((thrown) => thrown)
    expect(error).toBeInstanceOf(EmailError)
    return error as EmailError
  }
  beforeEach(async () => void (server = await start()))
  afterEach(() => server.close())

  test('delivers every part of a message', async () => {
    const result = await sender().send({
      from: { name: 'Zoë "Z" Müller', email: 'zoe@example.com' },
      to: ['Ann Lee <ann@example.com>', 'bob@example.com'],
      cc: ['cy@example.com', 'ANN@example.com'],
      bcc: 'secret@example.com',
      replyTo: 'help@example.com',
      subject: 'Grüße 👋',
      text: 'Line one\n.\nLine two',
      html: '<p>Héllo <img src="cid:logo"></p>',
      attachments: [
        { filename: 'résumé.pdf', content: new Uint8Array([1, 0, 255, 2]).subarray(1, 3) },
        { filename: 'logo.png', content: 'é', contentId: 'logo' },
      ],
    })
    expect(result).toEqual({
      provider: name,
      id: expect.stringMatching(/./),
      accepted: ['ann@example.com', 'bob@example.com', 'cy@example.com', 'secret@example.com'],
      rejected: [],
    })
    expect(server.delivered).toEqual([
      {
        from: [{ name: 'Zoë "Z" Müller', email: 'zoe@example.com' }],
        to: [{ name: 'Ann Lee', email: 'ann@example.com' }, { email: 'bob@example.com' }],
        cc: [{ email: 'cy@example.com' }],
        bcc: ['secret@example.com'],
        replyTo: [{ email: 'help@example.com' }],
        subject: 'Grüße 👋',
        text: 'Line one\n.\nLine two',
        html: '<p>Héllo <img src="cid:logo"></p>',
        files: expect.arrayContaining([
          { type: 'application/pdf', name: 'résumé.pdf', hex: '00ff' },
          { type: 'image/png', name: 'cid:logo', hex: 'c3a9' },
        ]),
      },
    ])
  })

  test('a comma in a name makes no second sender or recipient', async () => {
    const to = { name: 'Lee, Ann', email: 'ann@example.com' }
    await sender({ defaultFrom: 'Acme, Inc <app@example.com>' }).send({ ...hello, to })
    expect(server.delivered).toMatchObject([
      {
        from: [{ name: 'Acme, Inc', email: 'app@example.com' }],
        to: [{ name: expect.stringMatching(/^Lee,? Ann$/), email: 'ann@example.com' }],
      },
    ])
  })

  test('a line break adds no header', async () => {
    const extra = '\r\nCc: eve@example.com'
    await expect(sender().send({ ...hello, to: hello.to + extra })).rejects.toMatchObject({
      code: 'invalid',
    })
    await sender().send({
      ...hello,
      subject: `Hi${extra}`,
      from: { name: `A${extra}`, email: 'a@example.com' },
    })
    expect(server.delivered).toMatchObject([
      {
        subject: 'Hi Cc: eve@example.com',
        from: [{ name: 'A Cc: eve@example.com' }],
        cc: [],
        bcc: [],
      },
    ])
  })

  test('retries a busy provider, and delivers once', async () => {
    server.faults.push('busy')
    await sender().send(hello)
    expect([server.attempts, server.delivered.length]).toEqual([2, 1])
  })

  test('gives up on a provider that stays busy', async () => {
    server.faults.push('busy', 'busy', 'busy')
    expect(await failureOf({ retries: 1 })).toMatchObject({ code: 'unavailable', maybeSent: false })
    expect(server.attempts).toBe(2)
  })

  test("reports a refusal in the provider's words, without retrying", async () => {
    server.faults.push('refuse')
    const error = await failureOf()
    expect(error).toMatchObject({
      code: 'rejected',
      maybeSent: false,
      providerStatus: expect.any(Number),
    })
    expect(error.message).toContain('No such mailbox')
    expect(server.attempts).toBe(1)
  })

  test('does not retry when the message may have gone out', async () => {
    server.faults.push('drop')
    const error = await failureOf()
    expect(error).toMatchObject({ code: 'failed', maybeSent: true })
    expect(inspect(error, { depth: null })).not.toMatch(/SG\.right|open sesame/)
    expect(server.attempts).toBe(1)
  })

  test('a server that stops answering costs one time-out, and no connection stays open', async () => {
    server.faults.push('hang')
    expect(await failureOf({ timeout: 1500 })).toMatchObject({ code: 'timeout', maybeSent: true })
    await expect.poll(server.openConnections).toBe(0)
  })

  test('a server that is down has been sent nothing', async () => {
    const provider = server.provider({ port: await freePort() })
    expect(await failureOf({ provider, retries: 0 })).toMatchObject({
      code: 'unavailable',
      maybeSent: false,
    })
  })

  test('wrong credentials are named as such, and not repeated', async () => {
    const error = await failureOf({ provider: server.provider({ secret: 'SG.wrong' }) })
    expect(error).toMatchObject({ code: 'misconfigured', maybeSent: false })
    expect(inspect(error, { depth: null })).not.toContain('SG.wrong')
  })
})
