import { expect, test } from 'vitest'
import { explainReleaseAge } from './install.js'

test('only an install that failed for the age of a release is told about the setting', () => {
  const tooNew = new Error('No matching version found for a@^2.0.0 with a date before 1/2/2030.')
  expect(() => explainReleaseAge(tooNew)).toThrow(/a@\^2[^]*`min-release-age` in \.npmrc/)
  expect(() => explainReleaseAge(new Error('No network'))).toThrow(/^No network$/)
})
