/** A failure as one line for a person, with the server's details if it gave any. */
export function errorMessage(error: { message?: string; data?: unknown }): string {
  const details = (error.data as { message?: string } | undefined)?.message
  return `Error: ${error.message}${details ? ` - Details: ${details}` : ''}`
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds))
}
