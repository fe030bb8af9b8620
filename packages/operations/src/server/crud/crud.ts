import { isPlainObject } from '../../wire/format.js'
import type { EntityName } from '../context-types.js'
import {
  defineOperation,
  isOperation,
  PARSE,
  type AnyOperation,
  type Settings,
} from '../operation.js'
import { checkColumns } from './check-columns.js'
import { checkCrud } from './check-crud.js'
import { CHECK_CRUD, type MarkedCrud } from './mark.js'
import type { Part, Row } from './model.js'
import { PART_NAMES, PARTS, type PartName } from './parts.js'
import { explain } from './prisma-errors.js'
import type { CheckFilters, Crud, CrudOptions } from './types.js'

function definePart(
  name: PartName,
  part: Part & Partial<Settings>,
  entities: string[],
): AnyOperation {
  const { kind, parse, run } = PARTS[name]
  return defineOperation(kind, {
    entities,
    authRequired: part.authRequired !== false,
    authorize: part.authorize,
    [PARSE]: (args, context) => parse(part, args, context),
    handler: (args, context) =>
      run(part, args as Row, context).catch((error: unknown) => {
        throw explain(error, part, args as Row, context)
      }),
  })
}

/**
 * Makes the usual operations on one model. Only the parts that are named exist, each needs a user
 * unless it says otherwise, and each must state its rows (`where`) and writable `fields`.
 *
 * @example
 * const mine = ({ user }: Context<'Task', true>) => ({ userId: user.id })
 * export const tasks = crud('Task', {
 *   getAll: { where: mine, orderBy: { createdAt: 'desc' } },
 *   create: { fields: ['description'], set: mine },
 *   update: { where: mine, fields: ['description', 'isDone'] },
 *   delete: action({ ... }), // an override
 * })
 */
export function crud<
  Entity extends EntityName,
  const Options extends object,
  Others extends EntityName = never,
  Get extends boolean = true,
  GetAll extends boolean = true,
  Create extends boolean = true,
  Update extends boolean = true,
  Delete extends boolean = true,
>(
  entity: Entity & NoInfer<CheckFilters<Entity, Options>>,
  options: Options & CrudOptions<NoInfer<Entity>, Others, Get, GetAll, Create, Update, Delete>,
): Crud<Entity, Options> {
  const given = { ...options } as Record<string, unknown>
  const key = [given.key ?? 'id'].flat() as string[]
  const entities = [...new Set([entity, ...(Array.isArray(given.entities) ? given.entities : [])])]
  const builtIn = new Map<PartName, Part>()
  const operations: MarkedCrud = {
    [CHECK_CRUD](name, columnsOf) {
      const problems = checkCrud(name, given)
      const columns = problems.length === 0 && columnsOf(entity)
      return columns ? checkColumns(name, builtIn, columns) : problems
    },
  }
  for (const name of PART_NAMES) {
    const value = given[name]
    if (isOperation(value)) operations[name] = value
    else if (isPlainObject(value)) {
      const part = { ...value, entity, key }
      builtIn.set(name, part)
      operations[name] = definePart(name, part, entities)
    }
  }
  return operations as unknown as Crud<Entity, Options>
}
