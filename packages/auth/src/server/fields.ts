export type UserId = string | number

export type Fields = Record<string, unknown>

/** PostgreSQL cannot store NUL, and no database can store half of a surrogate pair. */
export function isStorable(text: string): boolean {
  return !text.includes('\0') && !/\p{Surrogate}/u.test(text)
}
