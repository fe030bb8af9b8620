import type { PluginHost } from '@app/kit/server'
import pg from 'pg'
import PgBoss from 'pg-boss'
import type { Definition } from '../definition/definition.js'

export interface Queue {
  /** Never started: its own timers leave rejections unhandled while PostgreSQL is down. */
  boss: PgBoss
  pool: pg.Pool
  /** The PostgreSQL schema of pg-boss's tables. Safe to write into SQL. */
  schema: string
  close(): Promise<void>
}

/** Development reloads share one pool. Its connections close by themselves when idle. */
const developmentPools = new Map<string, pg.Pool>()

export function openQueue({ database: { url }, mode }: PluginHost): Queue {
  const isShared = mode === 'development'
  const pool = (isShared && developmentPools.get(url)) || createPool(url)
  if (isShared) developmentPools.set(url, pool)
  const schema = schemaFor(url)
  return {
    boss: createBoss(pool, schema),
    pool,
    schema,
    close: async () => (isShared || pool.ending ? undefined : pool.end()),
  }
}

export function createBoss(pool: pg.Pool, schema: string): PgBoss {
  const db = { executeSql: (sql: string, values: unknown[]) => pool.query(sql, values) }
  // Looking for expired leases scans the job table, so ended jobs leave it soon.
  return new PgBoss({
    db,
    schema,
    supervise: false,
    schedule: false,
    archiveCompletedAfterSeconds: 3600,
  })
}

function createPool(connectionString: string): pg.Pool {
  const pool = new pg.Pool({
    connectionString,
    application_name: 'app-jobs',
    max: 4,
    keepAlive: true,
    allowExitOnIdle: true,
    connectionTimeoutMillis: 10_000,
    // Longer than pg-boss waits for its locks.
    query_timeout: 35_000,
  })
  // An unheard 'error' event would end the process. The query that meets the outage reports it.
  const ignore = () => {}
  return pool.on('error', ignore).on('connect', (client) => client.on('error', ignore))
}

/** Apps that share a database through `?schema=` must not run each other's jobs. */
function schemaFor(url: string): string {
  const appSchema = new URLSearchParams(url.split('?')[1]).get('schema') || 'public'
  return appSchema === 'public'
    ? 'pgboss'
    : `pgboss_${appSchema.replace(/\W/g, '_').toLowerCase()}`.slice(0, 50)
}

export function sendOptionsOf({ retry, leaseSeconds }: Definition): PgBoss.SendOptions {
  return {
    retryLimit: retry.limit,
    retryDelay: retry.delaySeconds,
    retryBackoff: retry.backoff && retry.delaySeconds > 0,
    expireInSeconds: leaseSeconds,
    // By default a job that still waits after two weeks is silently archived.
    retentionDays: 36_500,
  }
}
