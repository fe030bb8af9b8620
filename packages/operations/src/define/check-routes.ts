import type { Problem } from '@app/kit'
import { definitionOf, type HttpRoute } from '../pipeline/operation.js'
import { branchesOf, hasType, jsonSchemaOf, type JsonSchema } from './json-schema.js'
import type { ListedOperation } from './list-operations.js'

export const OPENAPI_PATH = '/_app/openapi.json'

export function parametersOf({ path }: HttpRoute): string[] {
  return Array.from(path.matchAll(/:(\w+)/g), (match) => match[1]!)
}

/** Whether the fields that are not in the path come in a body, or else in the query string. */
export function hasBody({ method }: HttpRoute): boolean {
  return method !== 'GET' && method !== 'DELETE'
}

function checkRoute({ name, kind, operation }: ListedOperation, http: HttpRoute): Problem[] {
  const { settings } = definitionOf(operation)
  const problem = (what: string, fix: string): Problem[] => [
    {
      message: `The ${kind} \`${name}\` is published at ${http.method} ${http.path}, ${what}.`,
      fix,
    },
  ]
  if (/^\/(operations|crud)\//.test(http.path) || http.path === OPENAPI_PATH) {
    return problem('which is reserved', 'Choose another path, such as one under /api/.')
  }
  if (settings.files && !hasBody(http)) {
    return problem('where no body carries its `files`', 'Use POST, PUT or PATCH.')
  }

  const schemas: { input?: JsonSchema; output?: JsonSchema } = {}
  for (const side of ['input', 'output'] as const) {
    try {
      if (settings[side]) schemas[side] = jsonSchemaOf(settings[side], side)
    } catch (error) {
      return problem(
        `but its \`${side}\` cannot be written as JSON Schema: ${(error as Error).message}`,
        'Use Zod 4.2 or later (not zod/mini), or wrap a Valibot schema in toStandardJsonSchema() from @valibot/to-json-schema.',
      )
    }
  }

  const branches = schemas.input ? branchesOf(schemas.input, [schemas.input]) : []
  const parameters = parametersOf(http)
  if (new Set(parameters).size < parameters.length) {
    return problem('which has a parameter twice', 'Give each its own name.')
  }
  const missing = parameters.find((key) => !branches.some(({ properties }) => properties?.[key]))
  if (missing) {
    return problem(
      `but its \`input\` has no field \`${missing}\``,
      `Add it, as in z.object({ ${missing}: z.string() }).`,
    )
  }
  if (schemas.input && (settings.files || !hasBody(http)) && !hasType(branches, 'object')) {
    return problem(
      'but its `input` is not an object',
      'A query string or a form names its values. Put them in z.object({ ... }).',
    )
  }
  return []
}

/** Finds the mistakes in `http`, given operations whose options are well-formed. */
export function checkRoutes(listed: readonly ListedOperation[]): Problem[] {
  const byShape = new Map<string, { name: string; http: HttpRoute }[]>()
  return listed.flatMap((entry) => {
    const { name, http } = entry
    if (!http) return []
    const problems = checkRoute(entry, http)
    const shape = http.path.replace(/:\w+/g, ':')
    const others = byShape.get(shape) ?? []
    byShape.set(shape, [...others, { name, http }])
    const twin = others.find((other) => other.http.method === http.method)
    const renamed = others.find((other) => other.http.path !== http.path)
    if (twin) {
      problems.push({
        message: `The operations \`${twin.name}\` and \`${name}\` share the route ${http.method} ${http.path}.`,
        fix: 'Change the method or the path of one.',
      })
    } else if (renamed) {
      problems.push({
        message: `\`${renamed.name}\` has the path ${renamed.http.path}, and \`${name}\` has ${http.path}.`,
        fix: 'Name the parameters alike. OpenAPI allows one spelling of a path.',
      })
    }
    return problems
  })
}
