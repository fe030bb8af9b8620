import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import type { HostDatabase, Schema } from './database.js'
import type { Problem } from './problems.js'

/** A plain Node request handler. Express middleware has the same shape. */
export type Handler = (
  req: IncomingMessage,
  res: ServerResponse,
  next: (error?: unknown) => void,
) => void

export interface Logger {
  info(message: string, fields?: Record<string, unknown>): void
  warn(message: string, fields?: Record<string, unknown>): void
  error(message: string, fields?: Record<string, unknown>): void
}

/** Who made a request. `session` names the session without being its secret. */
export interface Identity {
  user: { id: string | number }
  session: string
}

/** What a plugin may know of the app before it starts. */
export interface AppFacts {
  /** `development` under `app dev` alone. */
  mode: 'development' | 'production' | 'test'
  title: string
  /** `''`, or a path such as `/shop` with no trailing slash. */
  baseDir: string
  /** Where people reach the app: the origin of `APP_URL`, then `baseDir`. No trailing slash. */
  appUrl: string
  env: Readonly<Record<string, string | undefined>>
  schema: Schema
  routePaths: readonly string[]
  /** The value of `emailSender` in `defineApp()`. */
  emailSender: unknown
}

/** What the server lends to a plugin. */
export interface PluginHost extends AppFacts {
  /** Whether this process answers requests, runs jobs, or both. */
  role: 'web' | 'worker' | 'all'
  log: Logger
  database: HostDatabase
  /** The app's operations, as given to `defineApp()`. */
  operations: Readonly<Record<string, unknown>>
  /** The model behind `context.user`, if the app has auth. */
  userEntity?: string
  /** Prisma's Decimal class, for decoding values. */
  Decimal?: unknown
  /** Origins besides the app's own that may call it. */
  allowedOrigins: readonly string[]
  /** Asks the auth plugin. Without one, every request is anonymous. */
  authenticate(req: IncomingMessage, res?: ServerResponse): Promise<Identity | null>
  /** The client's IP address, by the app's `trustProxy` setting. */
  clientAddress(req: IncomingMessage): string
}

export interface RunningPlugin {
  /** Sees requests after the global middleware. `req.url` excludes `baseDir`. */
  handle?: Handler
  /** Takes a WebSocket upgrade and returns true, or returns false. `req.url` includes `baseDir`. */
  upgrade?(req: IncomingMessage, socket: Duplex, head: Buffer): boolean
  /** Never rejects for a bad credential. Given `res`, it may renew the session's cookie. */
  authenticate?(req: IncomingMessage, res?: ServerResponse): Promise<Identity | null>
  /** Runs when a query has succeeded, before its response is sent. */
  afterQuery?(query: FinishedQuery): void
  /** Runs when shutdown begins: close long-lived connections and take no new work. */
  drain?(): void | Promise<void>
  /** Releases everything. In development this runs before each reload. */
  stop?(): void | Promise<void>
}

export interface FinishedQuery {
  name: string
  req: IncomingMessage
  res: ServerResponse
  identity: Identity | null
  /** Model names; `*` stands for all of them. */
  reads: ReadonlySet<string>
}

/** How auth, email, jobs and realtime join the server. */
export interface Plugin {
  name: string
  /** Finds mistakes in the definition and the schema. Runs wherever the app loads, builds included. */
  check?(app: Pick<AppFacts, 'schema' | 'routePaths'>): Problem[]
  /** Finds what this environment lacks. Runs only before the server starts. */
  checkEnvironment?(app: AppFacts): Problem[]
  /** Wraps the Prisma client that the whole app uses, seeds included. */
  extendDb?(client: object, schema: Schema): object
  /** The model behind `context.user`, and its fields that are never exposed. */
  user?: { entity: string; privateFields: readonly string[] }
  /** A module whose default export is a `ClientPlugin`, and the JSON that it is given. */
  client?: { module: string; config(app: AppFacts): unknown }
  /** Plain facts for `app info`. */
  describe?(): unknown
  start(host: PluginHost): RunningPlugin | Promise<RunningPlugin>
}

/** A value that `defineApp()` takes as `auth`, `emailSender` or `realtime`. */
export interface Pluggable {
  readonly '~plugin': Plugin
}

/** A value in the `jobs` of `defineApp()`. One plugin serves them all. */
export interface PluggableJob {
  readonly '~plugin': (jobs: Readonly<Record<string, PluggableJob>>) => Plugin
  readonly entities: readonly string[] | undefined
}
