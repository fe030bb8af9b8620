import argon2 from 'argon2'
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { createQueue } from './queue.js'
import { hashPassword, upgradeHash, verifyPassword } from './hash.js'
import { isPasswordHash, passwordStamp } from './stored-password.js'

test('a hash is argon2id with the OWASP parameters and a salt of its own', async () => {
  const [first, second] = await Promise.all([hashPassword('secret 12'), hashPassword('secret 12')])
  expect(first).toMatch(/^\$argon2id\$v=19\$m=19456,t=2,p=1\$/)
  expect(passwordStamp(first)).not.toBe(passwordStamp(second))
  expect(await verifyPassword(first, 'secret 12')).toBe(true)
  expect(await verifyPassword(first, 'secret 13')).toBe(false)
  expect(await upgradeHash(first, 'secret 12')).toBeUndefined()
})

test('composed and decomposed letters are one password', async () => {
  expect(await verifyPassword(await hashPassword('caf\u00e9 1234'), 'cafe\u0301 1234')).toBe(true)
})

test('a wrapped hash is over the password as typed, and its upgrade keeps the stamp', async () => {
  const typed = '\ufb01ve 12345'
  const phc = await argon2.hash(typed, { memoryCost: 1024, timeCost: 2, parallelism: 1 })
  const wrapped = btoa(phc.padEnd(128, '\0'))
  expect(await verifyPassword(wrapped, typed)).toBe(true)
  const upgraded = await upgradeHash(wrapped, typed)
  expect(await verifyPassword(upgraded, typed)).toBe(true)
  expect(passwordStamp(upgraded)).toBe(passwordStamp(wrapped))
  expect(await upgradeHash(phc, typed)).toContain('m=19456')
})

test.each([null, '', '!unusable', 'password123'])(
  'the stored value %j matches nothing, after the usual work',
  async (stored) => {
    const verify = vi.spyOn(argon2, 'verify')
    expect(await verifyPassword(stored, stored ?? '')).toBe(false)
    expect(verify.mock.calls).toEqual([[expect.stringContaining('m=19456,t=2,p=1'), stored ?? '']])
    verify.mockRestore()
  },
)

test('no text but a hash passes for one', () => {
  fc.assert(
    fc.property(
      fc.constantFrom('', '$argon2id$', btoa('$argon2id')),
      fc.string(),
      (start, rest) => {
        expect(isPasswordHash(start + rest)).toBe(false)
      },
    ),
  )
})

test('a queue runs so many at once, queues so many, and refuses the rest', async () => {
  const queue = createQueue(2, 3)
  let [running, most] = [0, 0]
  const work = async () => {
    most = Math.max(most, ++running)
    await new Promise(setImmediate)
    running--
    throw new Error('failed')
  }
  const errors = await Promise.all(Array.from({ length: 7 }, () => queue(work).catch((e) => e)))
  expect(errors.map((error) => error.statusCode)).toEqual([...Array(5).fill(undefined), 429, 429])
  expect(most).toBe(2)
  expect(await queue(async () => 'free again')).toBe('free again')
})

test('a queue lets other work run between its tasks', async () => {
  const queue = createQueue(1)
  const order: string[] = []
  setImmediate(() => order.push('other'))
  await Promise.all(['first', 'second'].map((name) => queue(async () => order.push(name))))
  expect(order).toEqual(['first', 'other', 'second'])
})
