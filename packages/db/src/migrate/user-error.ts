/** An error that is the user's to fix. The command line prints an `AppError` without a stack. */
export function userError(message: string, cause?: unknown): Error {
  const error = new Error(message, cause === undefined ? undefined : { cause })
  error.name = 'AppError'
  return error
}

export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code
  return typeof code === 'string' ? code : undefined
}

export function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)) || (codeOf(error) ?? 'no reason')
}
