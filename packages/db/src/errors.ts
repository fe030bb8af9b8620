import { AppError } from '@app/kit'

/** An error that is the user's to fix. The command line prints an `AppError` without a stack. */
export function userError(message: string, cause?: unknown): Error {
  return new AppError(message, cause === undefined ? undefined : { cause })
}

export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code
  return typeof code === 'string' ? code : undefined
}

export function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)) || (codeOf(error) ?? 'no reason')
}
