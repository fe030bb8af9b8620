import { isPlainObject } from '../../wire/format.js'
import type { EntityName } from '../../pipeline/context-types.js'
import { defineOperation } from '../../pipeline/direct-call.js'
import {
  definitionOf,
  isOperation,
  PARSE,
  type AnyOperation,
  type Settings,
} from '../../pipeline/operation.js'
import type { Uses } from '../middleware.js'
import { checkColumns } from './check-columns.js'
import { checkCrud } from './check-crud.js'
import { CHECK_CRUD, type MarkedCrud } from './mark.js'
import type { Part, Row } from './model.js'
import { PART_NAMES, PARTS, type PartName } from './parts.js'
import { explain } from './prisma-errors.js'
import type { CheckFilters, CheckUses, Crud, CrudOptions } from './types.js'

function definePart(
  name: PartName,
  part: Part & Partial<Settings>,
  entities: string[],
): AnyOperation {
  const { kind, parse, run } = PARTS[name]
  return defineOperation(kind, {
    entities,
    authRequired: part.authRequired !== false,
    rateLimit: part.rateLimit,
    timeout: part.timeout,
    use: part.use,
    authorize: part.authorize,
    [PARSE]: (args, context) => parse(part, args, context),
    handler: (args, context) =>
      run(part, args as Row, context).catch((error: unknown) => {
        throw explain(error, part, args as Row, context)
      }),
  })
}

/** The crud's middleware, then the part's. What is no list is kept, to be reported. */
function joinUse(shared: unknown, own: unknown): unknown[] {
  return [shared ?? [], own ?? []].flat()
}

/** The crud's middleware guards an override too. */
function withUse(override: AnyOperation, shared: unknown): AnyOperation {
  const { kind, settings } = definitionOf(override)
  if (shared === undefined || typeof settings === 'function') return override
  return defineOperation(kind, { ...settings, use: joinUse(shared, settings.use) })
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
  const SharedUse extends Uses = [],
  const GetUse extends Uses = [],
  const GetAllUse extends Uses = [],
  const CreateUse extends Uses = [],
  const UpdateUse extends Uses = [],
  const DeleteUse extends Uses = [],
>(
  entity: Entity & NoInfer<CheckFilters<Entity, Options> & CheckUses<Entity, Options>>,
  options: Options &
    CrudOptions<
      NoInfer<Entity>,
      Others,
      Get,
      GetAll,
      Create,
      Update,
      Delete,
      SharedUse,
      GetUse,
      GetAllUse,
      CreateUse,
      UpdateUse,
      DeleteUse
    >,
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
    if (isOperation(value)) operations[name] = withUse(value, given.use)
    else if (isPlainObject(value)) {
      const part = { ...value, entity, key, use: joinUse(given.use, value.use) }
      builtIn.set(name, part)
      operations[name] = definePart(name, part, entities)
    }
  }
  return operations as unknown as Crud<Entity, Options>
}
