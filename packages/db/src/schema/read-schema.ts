import { locateInSchema, parseSchema } from '@app/kit/server'
import { messageOf, userError } from '../errors.js'
import type { Schema } from './types.js'

/**
 * Reads the models and enums of a Prisma schema, without loading Prisma. It does not validate the
 * schema: generating the client does.
 *
 * @example
 * const schema = readSchema(await readFile('schema.prisma', 'utf8'))
 * schema.models.map((model) => model.name) // ['User', 'Task']
 */
export function readSchema(text: string): Schema {
  try {
    return parseSchema(text)
  } catch (error) {
    throw userError(locateInSchema(messageOf(error), text))
  }
}
