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
const reads = new Set(['Task', 'Étiquette', '*'])

test('another instance reads a ticket with the public key alone', async () => {
  const ticket = issuer.issue('session', reads)
  expect(await trusting(issuer).read(ticket, 'session')).toEqual(['*', 'Task', 'Étiquette'])
  expect(await trusting(issuer, 'other_app').read(ticket, 'session')).toBeUndefined()
  expect(await createTickets().read(ticket, 'session')).toBeUndefined()
})

test('an anonymous ticket serves anyone', async () => {
  expect(await issuer.read(issuer.issue(undefined, new Set()), 'session')).toEqual([])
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
  expect(await reader.read(ticket, undefined)).toHaveLength(3)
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

test('the format stays readable', async () => {
  vi.setSystemTime('2030-01-01T00:00:00Z')
  const key = Buffer.from('MCowBQYDK2VwAyEAKIcCRFEnjAjJWWOpz09ANyQSriG7umNenfGiqeS5aiQ=', 'base64')
  const reader = createTickets({ scope: 'public', findKey: async () => key })
  const ticket =
    'z1dnTSvqqV2Q3RP2WYibUl.31557610.s.Tag,Task.iXJ2nK94DqDHs1qTb9YFVz6Or0vBqy16KxU_hCOpBE-PTUf-s2730WhcA1PoVKIh-2DLmwXlFIPLo9gnZNXtAw'
  expect(await reader.read(ticket, 'session')).toEqual(['Tag', 'Task'])
})
