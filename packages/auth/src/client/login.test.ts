import { expect, test } from 'vitest'
import { login, signup } from './login.js'

test.each([login, signup])(
  '%o says what to pass, and does not repeat what it got',
  async (call) => {
    await expect((call as any)('ann', 'secret 123')).rejects.toThrow(/^Pass one object: [^0-9]*$/)
  },
)
