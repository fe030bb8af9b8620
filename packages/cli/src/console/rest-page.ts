import { html, type Html, type HtmlPart } from '@app/kit/server'
import { chips, code, empty, table } from './layout.js'

/** The parts of JSON Schema and of OpenAPI that the page shows. */
interface JsonSchema {
  $ref?: string
  type?: string | string[]
  format?: string
  const?: unknown
  enum?: unknown[]
  anyOf?: JsonSchema[]
  oneOf?: JsonSchema[]
  allOf?: JsonSchema[]
  items?: JsonSchema
  properties?: Record<string, JsonSchema>
  required?: string[]
}

interface Body {
  description?: string
  content?: Record<string, { schema?: JsonSchema }>
}

interface Endpoint {
  operationId: string
  summary?: string
  description?: string
  security?: { bearer?: string[] }[]
  parameters?: { name: string; in: string; required?: boolean; schema?: JsonSchema }[]
  requestBody?: Body
  responses: Record<string, Body>
}

interface OpenApi {
  paths: Record<string, Record<string, Endpoint>>
  components?: { schemas?: Record<string, JsonSchema> }
}

export function renderRest(document: object): Html {
  const { paths, components } = document as OpenApi
  const endpoints = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, one]) => renderEndpoint(method.toUpperCase(), path, one)),
  )
  if (endpoints.length === 0) {
    return empty(
      'No REST routes',
      html`Give an operation ${code("http: { method: 'GET', path: '/api/tasks' }")}.`,
    )
  }
  const types = Object.entries(components?.schemas ?? {}).map(
    ([name, schema]) => `type ${name} = ${typeOf(schema)}`,
  )
  return html`<div class="heading">
      <h2>REST routes</h2>
      <a href="openapi.json">openapi.json</a>
    </div>
    <div class="card">${endpoints}</div>
    ${
      types.length > 0 &&
      html`<h2>Shared types</h2>
        <pre class="card">${types.join('\n\n')}</pre>`
    }`
}

function renderEndpoint(method: string, path: string, endpoint: Endpoint): Html {
  const {
    operationId,
    summary,
    description,
    security = [],
    parameters = [],
    requestBody,
  } = endpoint
  // An empty requirement means that anonymous callers are let in too.
  const scopes = security.every(({ bearer }) => bearer) ? security[0]?.bearer : undefined
  return html`<details id="rest-${operationId}">
    <summary>
      ${chips(method === 'GET' ? 'read' : 'write', [method])}
      <span class="name">${code(path)} <small>${summary ?? operationId}</small></span>
      ${scopes && chips('', scopes.length > 0 ? scopes : ['logged in'])}
    </summary>
    ${description && html`<p>${description}</p>`}
    ${
      parameters.length > 0 &&
      table(
        ['Parameter', 'In', 'Type'],
        parameters.map(({ name, in: place, required, schema }) => [
          code(required ? name : `${name}?`),
          place,
          code(typeOf(schema)),
        ]),
      )
    }
    ${
      requestBody &&
      html`<h3>Body</h3>
        ${renderBody(requestBody)}`
    }
    ${table(
      ['Status', 'Meaning', 'Body'],
      Object.entries(endpoint.responses).map(([status, body]) => [
        status,
        body.description,
        renderBody(body),
      ]),
    )}
  </details>`
}

function renderBody({ content = {} }: Body): HtmlPart {
  return Object.entries(content).map(
    ([type, { schema }]) =>
      html`${type !== 'application/json' && html`<small>${type}</small>`}
        <pre>${typeOf(schema)}</pre>`,
  )
}

/** A schema as TypeScript would write it. */
function typeOf(schema: JsonSchema = {}, indent = ''): string {
  const { $ref, type, format, items, properties, required = [] } = schema
  const inner = (part: JsonSchema): string => typeOf(part, indent)
  if ($ref) return $ref.split('/').at(-1)!
  const values = 'const' in Object(schema) ? [schema.const] : schema.enum
  if (values) return values.map((value) => JSON.stringify(value)).join(' | ')
  const choices =
    schema.anyOf ??
    schema.oneOf ??
    (Array.isArray(type) ? type.map((one) => ({ ...schema, type: one })) : undefined)
  if (choices) return choices.map(inner).join(' | ')
  if (schema.allOf) return schema.allOf.map(inner).join(' & ')
  if (type === 'array') return `Array<${typeOf(items, indent)}>`
  if (type === 'null' || !properties)
    return `${String(type ?? 'unknown')}${format && type !== 'null' ? ` (${format})` : ''}`
  const fields = Object.entries(properties).map(
    ([name, field]) =>
      `${indent}  ${name}${required.includes(name) ? '' : '?'}: ${typeOf(field, `${indent}  `)}\n`,
  )
  return `{\n${fields.join('')}${indent}}`
}
