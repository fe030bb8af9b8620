import { generateAvailableUsername as generate } from '@app/auth/server'
import { prisma } from '@app/core/server'

/** `words` joined, with a number added if that name is taken. */
export function generateAvailableUsername(
  words: string[],
  { separator = '-' }: { separator?: string } = {},
): Promise<string> {
  return generate(prisma.user as never, [words.join(separator)])
}

export function generateAvailableDictionaryUsername(): Promise<string> {
  return generate(prisma.user as never)
}
