import type { Server } from 'node:http'
import type { Pluggable, PluggableJob } from '@app/kit/server'
import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Express } from 'express'
import type { Api } from '../api/api.js'
import type { AppPrisma } from '../boot/current-prisma.js'
import type { MiddlewareFn } from '../middleware/stacks.js'

/**
 * Fills the database, for `app db seed`.
 *
 * @example
 * export const starter: DbSeedFn = async (prisma) => {
 *   await prisma.task.create({ data: { description: 'Buy milk' } })
 * }
 */
export type DbSeedFn = (prisma: AppPrisma) => unknown

/** Runs before the server takes requests. What it adds to `app` comes ahead of the app's own routes. */
export type ServerSetupFn = (parts: { app: Express; server: Server }) => unknown

export interface ServerConfig {
  setup?: ServerSetupFn
  /** Edits the middleware of every request. */
  middleware?: MiddlewareFn
  /** Edits the middleware of the requests under a path, such as `/webhooks`. */
  pathMiddleware?: Readonly<Record<string, MiddlewareFn>>
  /** Other sites whose pages may call this app, as their users. */
  allowedOrigins?: readonly string[]
  /** Whose `X-Forwarded-For` to believe: a number of proxies, or their addresses. Default: nobody's. */
  trustProxy?: false | number | readonly string[]
  /** Sources to add, by directive, or `false` to send no Content-Security-Policy. */
  contentSecurityPolicy?: false | Readonly<Record<string, readonly string[]>>
  /** In bytes. Default: 1 MB. */
  bodyLimit?: number
  /** How deeply an operation's arguments may nest. Default: 100. */
  depthLimit?: number
  /** How long requests and jobs get to finish after SIGTERM, in milliseconds. Default: 10,000. */
  shutdownTimeout?: number
}

export interface AppConfig<Operations extends object = object> {
  /** The title of every page that sets none. */
  title: string
  /** The result of `defineRoutes()`. */
  routes?: object
  /** Queries, actions and cruds, by name. */
  operations?: Operations
  /** HTML for the `<head>` of every page. It is inserted as written. */
  head?: string | readonly string[]
  /** Serves the whole app under a path, such as `/shop`. */
  baseDir?: string
  /** The result of `defineAuth()`. */
  auth?: Pluggable
  /** The result of `createEmailSender()`. */
  emailSender?: { readonly '~plugin': { name: string } }
  /** The result of `defineRealtime()`. */
  realtime?: Pluggable
  apis?: Readonly<Record<string, Api>>
  jobs?: Readonly<Record<string, PluggableJob>>
  seeds?: Readonly<Record<string, DbSeedFn>>
  /** Checks `process.env` at start-up: any Standard Schema, or the result of `defineEnv()`. */
  env?: StandardSchemaV1
  server?: ServerConfig
}

/** A checked definition. */
export interface App<Operations extends object = object> extends Readonly<AppConfig<Operations>> {
  readonly operations: Operations
  readonly baseDir: string
  readonly server: ServerConfig
}
