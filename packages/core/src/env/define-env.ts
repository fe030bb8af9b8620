import { AppError, refuse } from '@app/kit'
import type { StandardSchemaV1 } from '@standard-schema/spec'
import { describeIssues } from './check-env.js'

/**
 * Gives typed, parsed environment variables. Pass the result to `defineApp()` as `env` too, so that
 * start-up checks them. They are parsed on first use, so a build needs none of them.
 *
 * @example
 * export const env = defineEnv(z.object({ PAGE_SIZE: z.coerce.number().default(20) }))
 * env.PAGE_SIZE // number
 */
export function defineEnv<Variables extends object>(
  schema: StandardSchemaV1<unknown, Variables>,
): Readonly<Variables> & StandardSchemaV1<unknown, Variables> {
  let parsed: Variables | undefined
  const variables = (): Variables => (parsed ??= parse(schema))
  return new Proxy({} as Variables & StandardSchemaV1<unknown, Variables>, {
    get: (_target, key) => (key === '~standard' ? schema[key] : Reflect.get(variables(), key)),
    has: (_target, key) => key === '~standard' || key in variables(),
  })
}

function parse<Variables>(schema: StandardSchemaV1<unknown, Variables>): Variables {
  const result = schema['~standard'].validate({ ...process.env })
  if (result instanceof Promise) {
    throw new AppError('defineEnv() needs a schema that validates without `await`.')
  }
  refuse('The environment', describeIssues(result.issues ?? [], process.env))
  return (result as StandardSchemaV1.SuccessResult<Variables>).value
}
