import { inspect } from 'node:util'
import { isAppError } from '@app/kit'

export { AppError, isAppError } from '@app/kit'

export function describeError(error: unknown): string {
  return isAppError(error) ? error.message : inspect(error)
}
