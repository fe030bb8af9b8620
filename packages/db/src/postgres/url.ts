import { userError } from '../errors.js'
import { readTls, TLS_PARAMETERS, type TlsPlan } from './tls.js'

/** All that a PostgreSQL URL says. Every connection is opened from one of these. */
export interface PostgresTarget {
  /** The variable that the URL comes from, for messages. */
  variable: string
  /** `host:port/database`, for messages. */
  label: string
  /** The URL with only the parameters that the driver is to read. */
  connectionString: string
  /** `?schema=`, if it is given. */
  schema: string | undefined
  /** `?options=`, as the server takes them. */
  options: string | undefined
  tls: TlsPlan
  poolSize: number
  poolTimeoutMs: number
  connectTimeoutMs: number
  /** Parameters that mean nothing here. */
  ignored: string[]
}

const DRIVER_PARAMETERS = [
  'host',
  'port',
  'user',
  'password',
  'application_name',
  'fallback_application_name',
  'client_encoding',
  'statement_timeout',
  'lock_timeout',
  'idle_in_transaction_session_timeout',
  'query_timeout',
]
const OWN_PARAMETERS = ['schema', 'options', 'connection_limit', 'pool_timeout', 'connect_timeout']
/** Prisma's ways to switch off named statements, which are never used here. */
const SATISFIED_PARAMETERS = ['pgbouncer', 'statement_cache_size']
const KNOWN = [...DRIVER_PARAMETERS, ...OWN_PARAMETERS, ...SATISFIED_PARAMETERS, ...TLS_PARAMETERS]
/** The longest delay that a timer takes. */
const FOREVER_MS = 2 ** 31 - 1

/** Its errors never repeat the URL, which may hold a password. */
export function readPostgresUrl(url: string, variable = 'DATABASE_URL'): PostgresTarget {
  const { host, pathname, searchParams } = parseUrl(url, variable)
  const [address = '', query = ''] = url.split(/\?(.*)/s)
  const kept = query.split('&').filter((pair) => DRIVER_PARAMETERS.includes(pair.split('=')[0]!))
  // Of a parameter that is given twice, the last counts.
  const given: Record<string, string | undefined> = Object.fromEntries(searchParams)

  function whole(name: string): number | undefined {
    const value = given[name]
    if (!value) return undefined
    if (/^\d+$/.test(value)) return Number(value)
    throw userError(`${name} in ${variable} must be a whole number, such as ${name}=10.`)
  }
  const milliseconds = (name: string, fallback: number): number =>
    Math.min((whole(name) ?? fallback) * 1000 || FOREVER_MS, FOREVER_MS)

  return {
    variable,
    label: `${given.host ?? host}${pathname}`,
    connectionString: kept.length > 0 ? `${address}?${kept.join('&')}` : address,
    schema: given.schema || undefined,
    options: given.options || process.env.PGOPTIONS,
    tls: readTls(given, variable),
    poolSize: whole('connection_limit') || 10,
    poolTimeoutMs: milliseconds('pool_timeout', 30),
    connectTimeoutMs: milliseconds('connect_timeout', 10),
    ignored: Object.keys(given).filter((name) => !KNOWN.includes(name)),
  }
}

/**
 * The way past a pooler to the database of `url`. DIRECT_URL belongs to DATABASE_URL alone: a test's
 * database or the embedded one must never be swapped for it.
 */
export function readDirectUrl(url: string): PostgresTarget | undefined {
  const { DATABASE_URL, DIRECT_URL } = process.env
  if (!DIRECT_URL || url !== DATABASE_URL || url === DIRECT_URL) return undefined
  if (!isPostgresUrl(DIRECT_URL)) {
    throw userError('DIRECT_URL does not start with postgresql://. Correct it, or unset it.')
  }
  const direct = readPostgresUrl(DIRECT_URL, 'DIRECT_URL')
  const { schema } = readPostgresUrl(url)
  if (direct.schema && direct.schema !== (schema ?? 'public')) {
    throw userError(
      `DIRECT_URL names the schema ${direct.schema}, but DATABASE_URL names ${schema ?? 'public'}. Give ?schema= in DATABASE_URL, which counts for both.`,
    )
  }
  return { ...direct, schema }
}

export function isPostgresUrl(url: string): boolean {
  return /^postgres(ql)?:\/\//.test(url)
}

export function parseUrl(url: string, variable = 'DATABASE_URL'): URL {
  // The URL of a Unix socket may have a user and no host, which `URL` alone would refuse.
  const standard = URL.canParse(url) ? url : url.replace('@/', '@localhost/')
  if (URL.canParse(standard)) return new URL(standard)
  throw userError(
    `${variable} is not a valid URL. Percent-encode any of # / ? @ in its password: # is %23.`,
  )
}

/** The URL of another database on the same server. */
export function withDatabase(url: string, name: string): string {
  return url.replace(/^(\w+:\/\/[^/?]*)[^?]*/, `$1/${name}`)
}

/** The `public` schema of another database on the same server. */
export function otherDatabase(target: PostgresTarget, name: string): PostgresTarget {
  return {
    ...target,
    label: target.label.replace(/[^/]*$/, name),
    connectionString: withDatabase(target.connectionString, name),
    schema: target.schema && 'public',
  }
}
