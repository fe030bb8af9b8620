import { createPublicKey, verify } from 'node:crypto'
import type { RowRead } from '@app/kit/server'
import fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import { createTickets, type Tickets } from './tickets.js'

afterEach(() => void vi.useRealTimers())

const trusting = (issuer: Tickets, scope = 'public') =>
  createTickets({
    scope,
    findKey: async (id) => (id === issuer.publicKey.id ? issuer.publicKey.der : undefined),
  })

const issuer = createTickets({ scope: 'public', findKey: async () => undefined })
const whole = (...models: string[]) => models.map((model) => ({ model, scope: {} }))
const reads = [
  ...whole('*'),
  { model: 'Task', scope: { userId: [7, -(2 ** 31)] } },
  { model: 'Task', scope: { id: [], listId: [10] } },
  ...whole('Étiquette'),
]

test('another instance reads a ticket with the public key alone', async () => {
  const ticket = issuer.issue('session', reads)
  expect(await trusting(issuer).read(ticket, 'session')).toEqual(reads)
  expect(await trusting(issuer, 'other_app').read(ticket, 'session')).toBeUndefined()
  expect(await createTickets().read(ticket, 'session')).toBeUndefined()
})

test('an anonymous ticket serves anyone', async () => {
  expect(await issuer.read(issuer.issue(undefined, []), 'session')).toEqual([])
})

test('a ticket expires', async () => {
  const ticket = issuer.issue('session', reads)
  expect(await issuer.read(ticket, 'session')).toBeDefined()
  vi.setSystemTime(Date.now() + 11 * 60_000 + 1)
  expect(await issuer.read(ticket, 'session')).toBeUndefined()
})

test('a key that could not be fetched is asked for again', async () => {
  const findKey = vi.fn().mockRejectedValueOnce(new Error()).mockResolvedValue(issuer.publicKey.der)
  const reader = createTickets({ scope: 'public', findKey })
  const ticket = issuer.issue(undefined, reads)
  expect(await reader.read(ticket, undefined)).toBeUndefined()
  expect(await reader.read(ticket, undefined)).toEqual(reads)
})

test('no change to what a ticket claims goes unnoticed', async () => {
  const ticket = issuer.issue('session', reads)
  const position = fc.nat(ticket.lastIndexOf('.'))
  await fc.assert(
    fc.asyncProperty(position, fc.nat(2), fc.string({ maxLength: 2 }), async (at, cut, text) => {
      const changed = ticket.slice(0, at) + text + ticket.slice(at + cut)
      fc.pre(changed !== ticket)
      expect(await issuer.read(changed, 'session')).toBeUndefined()
    }),
  )
})

test('the keys cannot be read in a ticket, nor compared between sessions', () => {
  const digest = 0x41424344
  const sealedFor = (session: string) => {
    const ticket = issuer.issue(session, [{ model: 'Task', scope: { ownerId: [digest] } }])
    return Buffer.from(ticket.split(/[.,]/)[4]!.slice(1).replaceAll('*', '-'), 'base64url')
  }
  expect(sealedFor('a').toString('latin1')).not.toMatch(/ownerId|ABCD/)
  expect(sealedFor('a')).toEqual(sealedFor('a'))
  expect(sealedFor('a').subarray(-4)).not.toEqual(sealedFor('b').subarray(-4))
})

test('a ticket fits a header, and covers all that was read', async () => {
  const digests = fc.uniqueArray(fc.integer(), { minLength: 1, maxLength: 100, size: 'max' })
  const scope = fc.dictionary(fc.constantFrom('id', 'userId', 'teamId'), digests)
  const read = fc.record({ model: fc.constantFrom('Task', 'Tag', 'Team'), scope })
  await fc.assert(
    fc.asyncProperty(fc.array(read), async (given) => {
      const ticket = issuer.issue('session', given)
      expect(ticket.length).toBeLessThan(2000)
      const watched = (await issuer.read(ticket, 'session'))!
      const covers = (wide: RowRead, { model, scope }: RowRead) =>
        wide.model === model &&
        Object.entries(wide.scope).every(([field, all]) =>
          scope[field]?.every((it) => all.includes(it)),
        )
      expect(given.filter((it) => !watched.some((wide) => covers(wide, it)))).toEqual([])
    }),
    { numRuns: 40 },
  )
})

test('release 1 accepts a ticket, and finds its models in it', () => {
  // Release 1's reader, without its caches.
  const format = /^(([\w-]{22})\.(\d{1,10})\.(s?)\.([\w%*,]{0,8000}))\.([\w-]{86})$/
  const key = createPublicKey({ key: issuer.publicKey.der, type: 'spki', format: 'der' })
  for (let i = 0; i < 20; i++) {
    const [, claim, , , , models, signature] = format.exec(issuer.issue(`s${i}`, reads))!
    const text = Buffer.from(`public\n${claim}\ns${i}`)
    expect(verify(null, text, key, Buffer.from(signature!, 'base64url'))).toBe(true)
    expect(models!.split(',').map(decodeURIComponent).slice(0, 3)).toEqual([
      '*',
      'Task',
      'Étiquette',
    ])
  }
})

test("release 1's format stays readable", async () => {
  vi.setSystemTime('2030-01-01T00:00:00Z')
  const key = Buffer.from('MCowBQYDK2VwAyEAKIcCRFEnjAjJWWOpz09ANyQSriG7umNenfGiqeS5aiQ=', 'base64')
  const reader = createTickets({ scope: 'public', findKey: async () => key })
  const ticket =
    'z1dnTSvqqV2Q3RP2WYibUl.31557610.s.Tag,Task.iXJ2nK94DqDHs1qTb9YFVz6Or0vBqy16KxU_hCOpBE-PTUf-s2730WhcA1PoVKIh-2DLmwXlFIPLo9gnZNXtAw'
  expect(await reader.read(ticket, 'session')).toEqual(whole('Tag', 'Task'))
})
