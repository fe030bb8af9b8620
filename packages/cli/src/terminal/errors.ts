import { inspect } from 'node:util'
import { isAppError, likelyMeant } from '@app/kit'

export { AppError, isAppError } from '@app/kit'

export function describeError(error: unknown): string {
  return isAppError(error) ? error.message : inspect(error)
}

/** `' Did you mean "build"?'` when a candidate is a plausible reading of `name`, else `''`. */
export function didYouMean(name: string, candidates: readonly string[]): string {
  const match = likelyMeant(name, candidates)
  return match ? ` Did you mean "${match}"?` : ''
}
