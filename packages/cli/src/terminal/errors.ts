import { inspect } from 'node:util'

/** An error that is the user's to fix. Its message is complete, so it is printed without a stack. */
export class AppError extends Error {
  override name = 'AppError'
}

/** Goes by the name, because every package has its own class. */
export function isAppError(error: unknown): error is Error & { name: 'AppError' } {
  return error instanceof Error && error.name === 'AppError'
}

export function describeError(error: unknown): string {
  return isAppError(error) ? error.message : inspect(error)
}
