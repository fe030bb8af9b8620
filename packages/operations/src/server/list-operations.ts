import { operationUrl } from '../operation-url.js'
import { isCrud } from './crud/mark.js'
import { isOperation, settingsOf, type AnyOperation, type Kind } from './operation.js'

export interface ListedOperation {
  /** `getTasks`, or `tasks.getAll` for a part of a crud. */
  name: string
  path: string
  kind: Kind
  entities: readonly string[] | undefined
  authRequired: boolean
  hasAuthorize: boolean
  /** False when the session is not looked up. */
  auth: boolean
  operation: AnyOperation
}

/**
 * Describes each operation, with cruds flattened. It leaves out what `checkOperations` reports as
 * no operation.
 *
 * @example
 * const urls = listOperations(operations).map(({ path }) => path)
 */
export function listOperations(operations: object): ListedOperation[] {
  return Object.entries(operations)
    .flatMap(([name, value]): [string, unknown][] =>
      isCrud(value)
        ? Object.entries(value).map(([part, operation]) => [`${name}.${part}`, operation])
        : [[name, value]],
    )
    .flatMap(([name, operation]) => {
      if (!isOperation(operation)) return []
      const { entities, authRequired, authorize, auth } = settingsOf(operation)
      return {
        name,
        path: operationUrl(name),
        kind: operation.kind,
        entities: Array.isArray(entities) ? entities : undefined,
        authRequired: Boolean(authRequired),
        hasAuthorize: authorize !== undefined,
        auth: auth !== false,
        operation,
      }
    })
}
