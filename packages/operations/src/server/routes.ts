import { throwIfAny } from '@app/kit'
import { checkOperations } from './check-operations.js'
import { entitiesOf } from './context.js'
import type { Entities } from './entities.js'
import { checkHandlerOptions, type OperationsHandlerOptions } from './handler-options.js'
import { listOperations } from './list-operations.js'
import { settingsOf, type Kind, type Settings } from './operation.js'

/** All that a request needs of an operation, worked out once. */
export interface Route {
  name: string
  kind: Kind
  settings: Settings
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
      const settings = settingsOf(operation)
      routes.set(path, { name, kind, settings, entities: entitiesOf(options, entities) })
    } catch (error) {
      problems.push({ message: `In the ${kind} \`${name}\`:`, fix: (error as Error).message })
    }
  }
  throwIfAny(problems)
  return routes
}
