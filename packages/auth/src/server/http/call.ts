import type { IncomingMessage, ServerResponse } from 'node:http'
import { AuthError } from '../errors.js'
import { isStorable, type Fields } from '../fields.js'

/** One request to a route of auth. */
export interface Call {
  req: IncomingMessage
  res: ServerResponse
  query: URLSearchParams
  /** Empty for a GET. */
  body: Fields
}

/** A GET answers in superjson, a POST in JSON; a POST that returns nothing, `{ success: true }`. */
export interface Route {
  (call: Call): Promise<unknown>
  /** For a POST that another site makes with a form. The route must check it by other means. */
  takesForeignForm?: boolean
}

/** By method and path, as in `POST /auth/logout`. */
export type Routes = Record<string, Route>

/** Insists on a string, as an object would reach Prisma as a filter. */
export function textField(body: Fields, name: string): string {
  const value = body[name]
  if (typeof value !== 'string') throw new AuthError(`${name} must be present`, name)
  return value
}

/** The name that a user gives to a passkey or an API key. */
export function nameField(body: Fields): string {
  const name = textField(body, 'name').trim()
  if (name === '') throw new AuthError('name must be present', 'name')
  if (name.length > 100) throw new AuthError('name must be at most 100 characters', 'name')
  if (!isStorable(name)) throw new AuthError('name contains an invalid character', 'name')
  return name
}

/** The `id` of one of the user's rows. Text that no row can have finds none. */
export function idField(body: Fields): string {
  const id = textField(body, 'id')
  return isStorable(id) ? id : ''
}
