import { refuse, type Problem } from '@app/kit'
import type { AppFacts, Mailer, Plugin } from '@app/kit/server'
import type { Database, Schema } from '@app/db'
import { resolveAppUrl } from '../env/app-url.js'
import { checkEnv } from '../env/check-env.js'
import { checkSecret } from '../env/secret.js'
import type { App } from './config.js'
import { routesOf } from './routes.js'

/** A checked app, with what the generated Prisma client and its plugins add. */
export interface AppParts {
  app: App
  plugins: readonly Plugin[]
  schema: Schema
  Decimal: unknown
}

interface Circumstances {
  mode: AppFacts['mode']
  port: number
}

/** What plugins are told of the app, and what is wrong with `APP_URL`. */
export function readFacts(
  { app, plugins, schema }: AppParts,
  { mode, port }: Circumstances,
): { facts: AppFacts; problems: Problem[] } {
  const { env } = process
  const { appUrl, problems } = resolveAppUrl(env, app.baseDir, port)
  const { title, baseDir } = app
  const emailSender = app.emailSender ?? plugins.find(({ mailer }) => mailer)?.mailer
  const routePaths = routesOf(app).map(({ path }) => path)
  return { facts: { mode, title, baseDir, appUrl, env, schema, routePaths, emailSender }, problems }
}

/** Throws one error that lists all that the environment lacks. */
export async function checkStart(parts: AppParts, options: Circumstances): Promise<AppFacts> {
  const { facts, problems } = readFacts(parts, options)
  const needing = (need: 'secret' | 'mail'): string | undefined =>
    parts.plugins.find(({ needs }) => needs?.includes(need))?.name
  refuse('The environment', [
    ...problems,
    ...(await checkEnv(parts.app.env, facts.env)),
    ...checkSecret(facts, needing('secret')),
    ...checkMail(facts, needing('mail')),
    ...parts.plugins.flatMap((plugin) => plugin.checkEnvironment?.(facts) ?? []),
  ])
  return facts
}

function checkMail({ mode, emailSender }: AppFacts, plugin: string | undefined): Problem[] {
  if (!plugin || mode !== 'production' || (emailSender as Mailer | undefined)?.canDeliver) return []
  const message = `The plugin \`${plugin}\` sends mail, but no \`emailSender\` can deliver it.`
  return [{ message, fix: 'Pass `emailSender: createEmailSender({ provider, defaultFrom })`.' }]
}

/** The database as the app's code sees it: with password hashing, for one. */
export function extendDatabase(database: Database, plugins: readonly Plugin[]): Database {
  return database.extend(plugins.flatMap((plugin) => plugin.extendDb?.bind(plugin) ?? []))
}
