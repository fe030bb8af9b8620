import type { IncomingMessage, ServerResponse } from 'node:http'
import { AuthError } from '../errors.js'
import type { Fields } from '../fields.js'

/** One request to a route of auth. */
export interface Call {
  req: IncomingMessage
  res: ServerResponse
  query: URLSearchParams
  /** Empty for a GET. */
  body: Fields
}

/** A GET answers in superjson, a POST in JSON; a POST that returns nothing, `{ success: true }`. */
export type Route = (call: Call) => Promise<unknown>

/** By method and path, as in `POST /auth/logout`. */
export type Routes = Record<string, Route>

/** Insists on a string, as an object would reach Prisma as a filter. */
export function textField(body: Fields, name: string): string {
  const value = body[name]
  if (typeof value !== 'string') throw new AuthError(`${name} must be present`, name)
  return value
}
