import fc from 'fast-check'
import addressparser from 'nodemailer/lib/addressparser'
import { expect, test } from 'vitest'
import { formatAddress, parseAddress } from './address.js'

const email = 'ann@example.com'
const names = fc.string({ unit: fc.constantFrom(...'aé ,;:"\\<>@()\r\n\0.'.split('')) })

test.each([
  [` ${email} `, { email }],
  [`<${email}>`, { email }],
  [`Acme, Inc <${email}>`, { name: 'Acme, Inc', email }],
  [`"A \\"B\\" <c>" <${email}>`, { name: 'A "B" <c>', email }],
  ["o'neil+tag@bücher.example", { email: "o'neil+tag@xn--bcher-kva.example" }],
])('reads %s', (input, mailbox) => {
  expect(parseAddress(input, 'to')).toEqual(mailbox)
})

test.each([
  'ann',
  'a@b@example.com',
  `${email}, bob@example.com`,
  `${email}, Bob <bob@example.com>`,
  `Ann <${email}>, Bob <bob@example.com>`,
  `${email}\r\nBcc: eve@example.com`,
  `${'a'.repeat(250)}@example.com`,
  { email: `Ann <${email}>` },
  { address: email },
  null,
])('refuses %j', (input) => {
  expect(() => parseAddress(input, 'cc')).toThrow('The address in `cc`')
})

test('any name gives one header line with one address, which reads back the same', () => {
  fc.assert(
    fc.property(names, (name) => {
      const mailbox = parseAddress({ name, email }, 'to')
      const header = formatAddress(mailbox)
      expect(header).not.toMatch(/\p{Cc}/u)
      expect(addressparser(header).map(({ address }) => address)).toEqual([email])
      expect(parseAddress(header, 'to')).toEqual(mailbox)
    }),
  )
})
