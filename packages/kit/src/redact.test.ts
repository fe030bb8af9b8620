import { expect, test } from 'vitest'
import { createRedactor } from './redact.js'

const redact = createRedactor({
  SENDGRID_API_KEY: 'SG.abcdefgh',
  HOME: '/home/someone',
  PIN_TOKEN: '1',
})

test('hides secret fields, secret variables and passwords in URLs', () => {
  const entry = {
    user: { name: 'ann', password: 'x', sessionId: 'y' },
    text: 'key SG.abcdefgh at postgresql://app:s3cret@db/app in /home/someone, try 1',
  }
  expect(redact(entry)).toEqual({
    user: { name: 'ann', password: '[redacted]', sessionId: '[redacted]' },
    text: 'key [redacted] at postgresql://app:[redacted]@db/app in /home/someone, try 1',
  })
})

test('keeps the cause of an error, but not the request that it carries', () => {
  const error = Object.assign(new Error('outer', { cause: new Error('inner') }), {
    config: { data: 'card=4242' },
  })
  const text = JSON.stringify(redact({ error }))
  expect(text).toContain('inner')
  expect(text).not.toContain('4242')
})

test("drops the arguments from Prisma's validation errors", () => {
  const error = new Error(
    'Invalid invocation:\n{ password: "hunter22" }\n\nArgument `name` is missing.',
  )
  error.name = 'PrismaClientValidationError'
  const text = JSON.stringify(redact(error))
  expect(text).toContain('Argument `name` is missing.')
  expect(text).not.toContain('hunter22')
})

test('gives JSON for cycles and BigInts', () => {
  const entry: any = { count: 1n }
  entry.self = entry
  expect(JSON.stringify(redact(entry))).toMatch(/"count":"1".*too deep/)
})
