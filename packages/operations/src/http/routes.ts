import { throwIfAny } from '@app/kit'
import { checkOperations } from '../define/check-operations.js'
import { entitiesOf } from '../pipeline/context.js'
import type { Entities } from '../pipeline/entities.js'
import { checkHandlerOptions, type OperationsHandlerOptions } from './handler-options.js'
import { listOperations } from '../define/list-operations.js'
import { definitionOf, type Definition } from '../pipeline/operation.js'

/** All that a request needs of an operation, worked out once. */
export interface Route {
  name: string
  definition: Definition
  entities: Entities
}

/** The operations by URL. Throws one error that lists every mistake in them. */
export function createRoutes(options: OperationsHandlerOptions): Map<string, Route> {
  throwIfAny(checkHandlerOptions(options))
  const { db, database } = options
  const problems = checkOperations(options.operations, { db, schema: database?.schema })
  const routes = new Map<string, Route>()
  for (const { name, path, kind, entities, operation } of listOperations(options.operations)) {
    try {
      const definition = definitionOf(operation)
      for (const middleware of definition.chain) entitiesOf(options, middleware.entities)
      routes.set(path, { name, definition, entities: entitiesOf(options, entities) })
    } catch (error) {
      problems.push({ message: `In the ${kind} \`${name}\`:`, fix: (error as Error).message })
    }
  }
  throwIfAny(problems)
  return routes
}
