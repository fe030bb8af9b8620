import { expect, test } from 'vitest'
import { codeAt, stepOf, toBase32, totpUri } from './totp.js'

const secret = Buffer.from('12345678901234567890')

test.each([
  [59, '287082'],
  [1_111_111_109, '081804'],
  [1_234_567_890, '005924'],
  [20_000_000_000, '353130'],
])("RFC 6238's code for second %i", (second, code) => {
  const step = Math.floor(second / 30)
  expect(codeAt(secret, step)).toBe(code)
  const seenAt = (drift: number) => stepOf(secret, code, (second + drift) * 1000)
  expect([0, 30, 60].map(seenAt)).toEqual([step, step, undefined])
})

test('the address for an authenticator app', () => {
  expect(toBase32(Buffer.from('fooba'))).toBe('MZXW6YTB')
  expect(totpUri(secret, 'A&B: Tasks', 'ann@example.com')).toBe(
    'otpauth://totp/A%26B%20%20Tasks:ann%40example.com?secret=GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ&issuer=A%26B%20%20Tasks',
  )
})
