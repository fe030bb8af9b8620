import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import type { RowRead, Schema } from './database.js'
import type {
  AppFacts,
  AuthenticateOptions,
  Identity,
  Mailer,
  Measurement,
  PluginHost,
} from './plugin-host.js'
import type { Interceptor, TraceContext } from './plugin-work.js'
import type { Problem } from './problems.js'

export * from './plugin-host.js'
export * from './plugin-work.js'

/** A plain Node request handler. Express middleware has the same shape. */
export type Handler = (
  req: IncomingMessage,
  res: ServerResponse,
  next: (error?: unknown) => void,
) => void

/** A query that has succeeded, and whose response is about to be sent. */
export interface FinishedQuery {
  name: string
  req: IncomingMessage
  res: ServerResponse
  identity: Identity | null
  /** Model names; `*` stands for all of them. */
  reads: ReadonlySet<string>
  /** Which rows it read, if the caller asked for a live query. */
  rows?: readonly RowRead[] | undefined
}

/** What a plugin's `start` returns. */
export interface RunningPlugin {
  /** Sees requests after the global middleware. `req.url` excludes `baseDir`. */
  handle?: Handler
  /** The path prefixes outside which `handle` only calls `next`. Pages elsewhere are then served faster. */
  handlesUnder?: readonly string[]
  /** Takes a WebSocket upgrade and returns true, or returns false. `req.url` includes `baseDir`. */
  upgrade?(req: IncomingMessage, socket: Duplex, head: Buffer): boolean
  /** Never rejects for a bad credential. Given `res`, it may renew the session's cookie. */
  authenticate?(
    req: IncomingMessage,
    res?: ServerResponse,
    options?: AuthenticateOptions,
  ): Promise<Identity | null>
  /** Runs when a query has succeeded, before its response is sent. */
  afterQuery?(query: FinishedQuery): void
  /** What other plugins get from `host.find(name)`. */
  shares?: unknown
  /** Joins the result of `startTestApp`. */
  testing?: object | undefined
  /** Serves `host.sendMail` in an app that has no sender. */
  mailer?: Mailer | undefined
  /** Figures for monitoring, such as the depth of a queue. */
  measure?(): readonly Measurement[] | Promise<readonly Measurement[]>
  /** Runs once every plugin has started, so that `host.find` finds them all. */
  ready?(): void | Promise<void>
  /** Runs when shutdown begins: close long-lived connections and take no new work. */
  drain?(): void | Promise<void>
  /** Releases everything, once background work has ended. In development it runs at each reload. */
  stop?(): void | Promise<void>
}

/** What a plugin's `models` may depend on. */
export interface ModelFacts {
  schema: Schema
  /** The model behind `context.user` and the type of its id, if the app has auth. */
  user: { entity: string; idType: string } | undefined
}

/** A command of `app` and of `node server.js`. */
export interface PluginCommand {
  /** One line for the help. */
  summary: string
  /** How it is called, such as `jobs list | jobs retry <id>`. */
  usage?: string
  /** The plugins have started, but nothing listens and no job runs. The result is printed. */
  run(args: string[], host: PluginHost): string | void | Promise<string | void>
}

/** Sources by directive: `{ 'connect-src': ['https://api.example.com'] }`. */
export type PolicySources = Readonly<Record<string, readonly string[]>>

/** How a feature joins the server. Write one with `definePlugin` from `@app/core/plugin`. */
export interface Plugin {
  name: string
  /** The plugins that the app must have too, by name. They start before this one. */
  requires?: readonly string[]
  /** What production must supply: `APP_SECRET`, or a sender whose mail reaches people. */
  needs?: readonly ('secret' | 'mail')[]
  /** Joins the app's `operations`. */
  operations?: object
  /** Joins the app's `apis`. A plugin may use the paths under `/_app/<its name>/`. */
  apis?: Readonly<Record<string, object>>
  /** Joins the app's `jobs`. */
  jobs?: Readonly<Record<string, PluggableJob>>
  /** Gives fields for the context of every handler. It runs for each call, so keep it cheap. */
  context?(context: { readonly user: Identity['user'] | null }): object
  /**
   * What schema.prisma must hold, in Prisma's language, with one field on each line. The block of a
   * model that the app owns lists only the fields to add. `app add models` writes what is missing.
   */
  models?: string | ((app: ModelFacts) => string)
  /** Sources to add to the Content-Security-Policy. */
  contentSecurityPolicy?: PolicySources | ((app: AppFacts) => PolicySources)
  /** Lowers `server.bodyLimit` for the paths that `handle` answers: `{ '/auth/': 100_000 }`. */
  bodyLimits?: Readonly<Record<string, number>>
  /** Wraps every call, API request, job, mail and page render. */
  intercept?: Interceptor
  /** Describes the current trace, so that queued work can be linked to it. */
  traceContext?(): TraceContext | undefined
  /** Commands for `app` and `node server.js`, by name. */
  commands?: Readonly<Record<string, PluginCommand>>
  /** Hints for `app build`, as names of packages. */
  build?: {
    /** Imported lazily, and never needed with the options that the plugin was given. */
    unusedModules?: readonly string[]
    /** To be installed beside the bundle, because they do not survive bundling. */
    external?: readonly string[]
  }
  /** Makes this plugin the app's sender of mail. */
  mailer?: Mailer
  /** Finds mistakes in the definition and the schema. Runs wherever the app loads, builds included. */
  check?(app: Pick<AppFacts, 'schema' | 'routePaths'>): Problem[]
  /** Finds what this environment lacks. Runs only before the server starts. */
  checkEnvironment?(app: AppFacts): Problem[]
  /** Wraps the Prisma client that the whole app uses, seeds included. */
  extendDb?(client: object, schema: Schema): object
  /** Makes this plugin the app's auth: the model behind `context.user`, and its hidden fields. */
  user?: { entity: string; privateFields: readonly string[]; sessionModels?: readonly string[] }
  /** A module whose default export is a `ClientPlugin`, and the JSON that it is given. */
  client?: { module: string; config(app: AppFacts): unknown }
  /** Plain facts for `app info`. */
  describe?(): unknown
  start(host: PluginHost): RunningPlugin | Promise<RunningPlugin>
}

/** A value that `defineApp()` takes in `plugins`, or as `auth`, `emailSender` or `realtime`. */
export interface Pluggable {
  readonly '~plugin': Plugin
}

/** A value in the `jobs` of `defineApp()`. The jobs that share a `~plugin` get one plugin from it. */
export interface PluggableJob {
  readonly '~plugin': (jobs: Readonly<Record<string, PluggableJob>>) => Plugin
  readonly entities: readonly string[] | undefined
}
