import { aBoolean, aString, type Rule } from '@app/kit'
import proxyAddr from 'proxy-addr'
import type { AppConfig, ServerConfig } from './config.js'
import { hasMarker, isFunction, isRecord, isStringList } from './value-kinds.js'

const record = (expected: string): Rule => ({ test: isRecord, expected })

const plugin = (factory: string): Rule => ({
  test: isPluggable,
  expected: `the result of ${factory}`,
})

const positive = (unit: string): Rule => ({
  test: (value) => Number.isSafeInteger(value) && (value as number) > 0,
  expected: `a whole number of ${unit}, above zero`,
})

export const appRules: Record<keyof AppConfig, Rule> = {
  title: {
    test: (value) => typeof value === 'string',
    expected: "a string, such as `title: 'Todo'`",
    required: true,
  },
  lang: { test: isLanguageTag, expected: 'a language tag, such as `de` or `pt-BR`' },
  routes: record('the result of defineRoutes()'),
  operations: record('an object of queries and actions, such as `{ ...tasks }`'),
  head: {
    test: (value) => typeof value === 'string' || isStringList(value),
    expected: 'a string of HTML, or a list of them',
  },
  baseDir: {
    test: (value) => typeof value === 'string' && /^(\/[\w~-][\w.~-]*)*\/?$/.test(value),
    expected: 'a path of letters, digits and `-_.~` that starts with a slash, such as `/shop`',
  },
  plugins: {
    test: (value) => Array.isArray(value),
    expected: 'a list, such as `[billing]`',
    each: {
      ...plugin('definePlugin() from @app/core/plugin. If it is a function, call it'),
      required: true,
    },
  },
  auth: plugin('defineAuth() from @app/auth/server'),
  emailSender: plugin('createEmailSender() from @app/email'),
  realtime: plugin('defineRealtime() from @app/realtime/server'),
  apis: record('an object of api() values'),
  jobs: record('an object of job() values'),
  seeds: record('an object of functions'),
  env: {
    test: (value) => hasMarker(value, '~standard'),
    expected: 'a Standard Schema, such as `z.object({ API_KEY: z.string() })`',
  },
  server: record('an object, such as `{ setup, middleware }`'),
}

export const serverRules: Record<keyof ServerConfig, Rule> = {
  setup: { test: isFunction, expected: 'a function: `({ app, server }) => { ... }`' },
  onError: { test: isFunction, expected: 'a function: `(error, { kind, name }) => { ... }`' },
  logger: {
    test: (value) => ['info', 'warn', 'error'].every((level) => isFunction(Object(value)[level])),
    expected: 'pino, or an object with the functions `info`, `warn` and `error`',
  },
  middleware: {
    test: isFunction,
    expected: 'a function that edits the middleware map. For a path prefix, use `pathMiddleware`',
  },
  pathMiddleware: {
    test: (value) =>
      isRecord(value) &&
      Object.entries(value).every(([path, edit]) => /^\/[^:*{}?]*$/.test(path) && isFunction(edit)),
    expected: "an object from plain path prefixes to functions: `{ '/webhooks': (map) => map }`",
  },
  allowedOrigins: {
    test: (value) => isStringList(value) && value.every(isNamedOrigin),
    expected: "a list of URLs, such as `['https://admin.example.com']`, with no wildcard",
  },
  trustProxy: {
    test: (value) =>
      value === false || (Number.isSafeInteger(value) && (value as number) >= 0) || isRanges(value),
    expected: "the number of proxies in front of the app, or their addresses: `['10.0.0.0/8']`",
  },
  contentSecurityPolicy: {
    test: (value) =>
      value === false || (isRecord(value) && Object.values(value).every(isStringList)),
    expected: "`false`, or the sources to add: `{ 'connect-src': ['https://api.example.com'] }`",
  },
  bodyLimit: positive('bytes'),
  depthLimit: positive('levels'),
  shutdownTimeout: positive('milliseconds'),
  compress: aBoolean,
  openApi: {
    test: (value) => value === false || isRecord(value),
    expected: "`false`, or an object such as `{ version: '2.0.0' }`",
    options: { title: aString, version: aString, description: aString, url: aString },
  },
  renderTimeout: positive('milliseconds'),
  pageCacheBytes: positive('bytes'),
  shareAssets: aBoolean,
}

export function isPluggable(value: unknown): boolean {
  return isRecord(Object(value)['~plugin'])
}

function isLanguageTag(value: unknown): boolean {
  try {
    return typeof value === 'string' && Intl.getCanonicalLocales(value).length === 1
  } catch {
    return false
  }
}

function isNamedOrigin(url: string): boolean {
  return URL.canParse(url) && new URL(url).host !== '' && !url.includes('*')
}

function isRanges(value: unknown): boolean {
  if (!isStringList(value)) return false
  try {
    proxyAddr.compile(value)
    return true
  } catch {
    return false
  }
}
