import type { IncomingMessage } from 'node:http'
import type { ChangeFeed, Logger, Schema, SchemaField } from '@app/kit/server'
import type { AppPrisma } from '../config/hooks.js'
import type { AuthConfig, EmailContent } from '../config/types.js'
import type { Tables } from '../database/tables.js'
import type { Queue } from '../secrets/queue.js'
import type { Background } from './background.js'
import type { SessionCache } from './session-cache.js'

/** What auth needs of a sender from `@app/email`. */
export interface MailSender {
  send(
    mail: EmailContent & { to: string; from?: { name?: string; email: string } },
  ): Promise<unknown>
}

/** What auth needs of the server that it runs in, be that the framework's or plain express. */
export interface AuthHost {
  /** The client, with `guardClient` applied. */
  prisma: AppPrisma extends object ? AppPrisma : object
  schema: Schema
  /** Without it, sessions are not cached. */
  changes?: ChangeFeed
  transaction<T>(work: (client: object) => Promise<T>): Promise<T>
  detached<T>(work: () => T): T
  /** The origin, then the base path. No trailing slash. */
  appUrl: string
  title: string
  env: Readonly<Record<string, string | undefined>>
  allowedOrigins: readonly string[]
  clientAddress(req: IncomingMessage): string
  emailSender?: MailSender
  exposeErrors: boolean
  log: Logger
}

/** Everything that the routes of one running auth share. */
export interface AuthContext extends Omit<AuthHost, 'transaction'> {
  config: AuthConfig
  tables: Tables
  userFields: ReadonlyMap<string, SchemaField>
  transaction<T>(work: (tables: Tables) => Promise<T>): Promise<T>
  cookies: { prefix: string; attributes: string }
  sessionCache: SessionCache
  /** The queue for requests that hash a password. */
  admit: Queue
  /** Makes a login that failed against this hash cost as much as any other failure. */
  evenOutFailure(hash: unknown): Promise<void>
  background: Background
}
