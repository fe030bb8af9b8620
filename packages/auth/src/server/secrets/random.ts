import { hash, randomBytes } from 'node:crypto'

/** 256 random bits, safe in URLs and cookies. */
export function createSecret(): string {
  return randomBytes(32).toString('base64url')
}

export function isSecret(value: unknown): value is string {
  return typeof value === 'string' && /^[\w-]{43}$/.test(value)
}

/** The form in which secrets are stored. It needs no salt or stretching, as they are random. */
export function digest(text: string): string {
  return hash('sha256', text, 'base64url')
}
