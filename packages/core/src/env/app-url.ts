import { AppError, type Problem } from '@app/kit'
import type { Env } from './check-env.js'

/** Where people reach the app. It never comes from a request, whose Host header can be forged. */
export function resolveAppUrl(
  env: Env,
  baseDir: string,
  port: number,
): { appUrl: string; problems: Problem[] } {
  const local = `http://localhost:${port}${baseDir}`
  if (!env.APP_URL) return { appUrl: local, problems: [] }
  const fix = `Set it to the address that people open, such as https://example.com${baseDir}.`
  const url = URL.canParse(env.APP_URL) ? new URL(env.APP_URL) : undefined
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:') {
    return { appUrl: local, problems: [{ message: 'APP_URL is not an http or https URL.', fix }] }
  }
  const path = url.pathname.replace(/\/$/, '')
  if (path !== '' && path !== baseDir) {
    const message = "APP_URL has a path that is not the app's `baseDir`."
    return { appUrl: local, problems: [{ message, fix }] }
  }
  return { appUrl: url.origin + baseDir, problems: [] }
}

export function readPort(): number {
  const text = process.env.PORT?.trim() || '3000'
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text)
  throw new AppError('PORT must be a number from 0 to 65535.')
}
