import { hasBody, parametersOf } from '../../define/check-routes.js'
import { branchesOf, hasType, jsonSchemaOf, type JsonSchema } from '../../define/json-schema.js'
import { listOperations, type ListedOperation } from '../../define/list-operations.js'
import { definitionOf, type HttpRoute, type Settings } from '../../pipeline/operation.js'
import type { OpenApiOptions } from '../handler-options.js'
import { createComponents, type Components } from './components.js'

const json = (schema: object): object => ({ 'application/json': { schema } })

function describeInput(
  settings: Settings,
  http: HttpRoute,
  name: string,
  components: Components,
): object {
  if (!settings.input) return {}
  const root = jsonSchemaOf(settings.input, 'input')
  const publish = components.adopt(root, name, 'input')
  const branches = branchesOf(root, [root])
  const inPath = parametersOf(http)

  const fields = new Map(branches.flatMap(({ properties = {} }) => Object.entries(properties)))
  const isRequired = (key: string): boolean =>
    branches[root.allOf ? 'some' : 'every'](({ required }) => required?.includes(key))
  const parameters = Array.from(fields)
    .filter(([key]) => inPath.includes(key) || !hasBody(http))
    .map(([key, field]) => ({
      name: key,
      in: inPath.includes(key) ? 'path' : 'query',
      required: inPath.includes(key) || isRequired(key),
      description: field.description,
      // An object travels as JSON text.
      ...(hasType(branchesOf(root, [field]), 'object')
        ? { content: json(publish(field)) }
        : { schema: publish(field) }),
    }))
  const isAllInPath = inPath.length > 0 && fields.size === inPath.length
  if (!hasBody(http) || isAllInPath) return { parameters }

  const withoutPath = ({ properties = {}, required = [], ...rest }: JsonSchema): JsonSchema => ({
    ...rest,
    properties: Object.fromEntries(
      Object.entries(properties).filter(([key]) => !inPath.includes(key)),
    ),
    required: required.filter((key) => !inPath.includes(key)),
  })
  const parts = inPath.length > 0 ? branches.map(withoutPath) : [root]
  const body = parts.length === 1 ? parts[0]! : { [root.allOf ? 'allOf' : 'anyOf']: parts }
  const type = settings.files ? 'multipart/form-data' : 'application/json'
  return {
    parameters,
    requestBody: { required: true, content: { [type]: { schema: publish(body) } } },
  }
}

function describeSuccess(
  { name, kind, operation }: ListedOperation,
  http: HttpRoute,
  components: Components,
): object {
  const { output } = definitionOf(operation).settings
  const root = output ? jsonSchemaOf(output, 'output') : {}
  const schema = components.adopt(root, name, 'output')(root)
  if (kind === 'stream') {
    const description =
      'Server-sent events. The data of each unnamed event is one value. The last event is `end`, or else `error`.'
    return { 200: { description, content: { 'text/event-stream': { schema } } } }
  }
  const nothing = { [http.status ?? 204]: { description: 'Done, with no result' } }
  const result = { [http.status ?? 200]: { description: 'The result', content: json(schema) } }
  if (root['x-native'] === 'undefined') return nothing
  return output ? result : { ...nothing, ...result }
}

function describeErrors({
  operation,
  authRequired,
  auth,
  hasAuthorize,
  use,
}: ListedOperation): object {
  const { input, files, rateLimit, timeout } = definitionOf(operation).settings
  const error = (description: string, schema = 'Error'): object => ({
    description,
    content: json({ $ref: `#/components/schemas/${schema}` }),
  })
  const headers = { 'Retry-After': { description: 'In seconds', schema: { type: 'integer' } } }
  return {
    ...(input && { 400: error('The request is malformed') }),
    ...(authRequired && { 401: error('No valid credential was sent') }),
    ...((auth || hasAuthorize || use.length > 0) && { 403: error('The caller may not do this') }),
    ...(files && { 413: error(`The files are over ${files.maxBytes} bytes, or too many`) }),
    ...(input && { 422: error('The input is invalid', 'InvalidInput') }),
    ...(rateLimit && {
      429: { ...error(`Over ${rateLimit.limit} calls in ${rateLimit.windowSeconds} s`), headers },
    }),
    ...(timeout && { 504: error(`No result came within ${timeout} ms`) }),
    default: error('Any other failure'),
  }
}

/**
 * Describes the operations that have `http`, as an OpenAPI 3.1 document.
 *
 * @example
 * writeFileSync('openapi.json', JSON.stringify(createOpenApi(operations, { title: 'Tasks' })))
 */
export function createOpenApi(operations: object, options: OpenApiOptions = {}): object {
  const { title = 'API', version = '1.0.0', description, url } = options
  const components = createComponents()
  const paths: Record<string, Record<string, object>> = {}
  for (const listed of listOperations(operations)) {
    const { name, http, auth, authRequired, operation } = listed
    if (!http) continue
    const bearer = { bearer: http.scopes ?? [] }
    ;(paths[http.path.replace(/:(\w+)/g, '{$1}')] ??= {})[http.method.toLowerCase()] = {
      operationId: name,
      summary: http.summary,
      description: http.description,
      tags: http.tags,
      security: authRequired ? [bearer] : auth ? [{}, bearer] : [],
      ...describeInput(definitionOf(operation).settings, http, name, components),
      responses: { ...describeSuccess(listed, http, components), ...describeErrors(listed) },
    }
  }
  const bearer = {
    type: 'http',
    scheme: 'bearer',
    description: 'An API key, or the token of a session',
  }
  const document = {
    openapi: '3.1.0',
    info: { title, version, description },
    servers: [{ url: url || '/' }],
    paths,
    components: { schemas: components.schemas, securitySchemes: { bearer } },
  }
  // This drops the fields that are undefined.
  return JSON.parse(JSON.stringify(document)) as object
}
