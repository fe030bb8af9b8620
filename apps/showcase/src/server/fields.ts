import { z } from 'zod'

export const id = z.int32()

export const title = z
  .string()
  .trim()
  .min(1, 'Give the card a title.')
  .max(200, 'Keep a title to 200 characters.')

export const username = z
  .string('Choose a username.')
  .trim()
  .toLowerCase()
  .regex(/^[a-z\d-]{2,30}$/, 'A username is 2 to 30 letters, digits and hyphens.')

export const role = z.string().trim().max(60, 'Keep your role to 60 characters.').optional()

/** What teammates may see of one another. */
export const teammate = { select: { username: true, role: true } } as const
