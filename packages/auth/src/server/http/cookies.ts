import type { IncomingMessage, ServerResponse } from 'node:http'
import { parse } from 'cookie'
import type { AuthContext } from '../context/context.js'

type WithCookies = Pick<AuthContext, 'cookies'>

export function cookieSettings(appUrl: string): AuthContext['cookies'] {
  const { protocol, pathname } = new URL(appUrl)
  const attributes = `Path=${pathname}; HttpOnly; SameSite=Lax`
  if (protocol !== 'https:') return { prefix: 'app_', attributes }
  // Browsers let no other subdomain set a __Host- cookie, but allow it only for the path `/`.
  const prefix = pathname === '/' ? '__Host-app_' : '__Secure-app_'
  return { prefix, attributes: `${attributes}; Secure` }
}

export function readCookie(
  { cookies }: WithCookies,
  req: IncomingMessage,
  name: string,
): string | undefined {
  const header = req.headers.cookie
  return header ? parse(header)[cookies.prefix + name] : undefined
}

/** `value` must be base64url. A `lifetime` of 0 milliseconds removes the cookie. */
export function writeCookie(
  { cookies }: WithCookies,
  res: ServerResponse,
  cookie: { name: string; value: string; lifetime: number },
): void {
  const pair = `${cookies.prefix}${cookie.name}=${cookie.value}`
  res.appendHeader(
    'set-cookie',
    `${pair}; Max-Age=${cookie.lifetime / 1000}; ${cookies.attributes}`,
  )
}

/** The names of our cookies that start with `start`. Browsers send the oldest first. */
export function listCookies(
  { cookies }: WithCookies,
  req: IncomingMessage,
  start: string,
): string[] {
  return Object.keys(parse(req.headers.cookie ?? ''))
    .filter((name) => name.startsWith(cookies.prefix + start) && /^[\w-]+$/.test(name))
    .map((name) => name.slice(cookies.prefix.length))
}
