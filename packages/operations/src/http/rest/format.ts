import { isDeepStrictEqual } from 'node:util'
import { hasBody } from '../../define/check-routes.js'
import { branchesOf, fieldOf, hasType, jsonSchemaOf } from '../../define/json-schema.js'
import { HttpError } from '../../http-error.js'
import type { HttpRoute, Settings } from '../../pipeline/operation.js'
import { isPlainObject } from '../../wire/format.js'
import { decodeUntrusted, type Format } from '../format.js'
import type { OperationsHandlerOptions } from '../handler-options.js'
import { parseBody, receiveBody } from '../json-body.js'
import { fromFields, fromJson, toJson } from './convert.js'

type Fields = Iterable<readonly [string, string | File]>

/** Parses JSON within the limits that hold for any call. */
function parse(body: unknown, options: OperationsHandlerOptions): unknown {
  return decodeUntrusted({ json: parseBody(body, options) }, options)
}

/** Prepares a published operation. The result gives the format of one request, from its URL's parts. */
export function restFormat(
  settings: Settings,
  http: HttpRoute,
  options: OperationsHandlerOptions,
): (parameters: Fields, search: string) => Format {
  const root = settings.input ? jsonSchemaOf(settings.input, 'input') : {}
  const branches = branchesOf(root, [root])
  const hasNatives = JSON.stringify(root).includes('"x-native"')

  function objectOf(fields: Fields): Record<string, unknown> {
    const lists = new Map<string, (string | File)[]>()
    for (const [name, value] of fields) {
      if (name === '__proto__') throw new HttpError(400, 'The name `__proto__` is not allowed.')
      if (!lists.get(name)?.push(value)) lists.set(name, [value])
    }
    const entries = Array.from(lists, ([name, given]) => [
      name,
      fromFields(root, fieldOf(root, branches, name), given, (text) => parse(text, options)),
    ])
    return Object.fromEntries(entries) as Record<string, unknown>
  }

  function withParameters(given: unknown, parameters: Fields): unknown {
    // Without a schema, nothing that a stranger sends reaches the handler.
    if (!settings.input) return undefined
    const rest = given === undefined && hasType(branches, 'object') ? {} : given
    if (!isPlainObject(rest)) return rest
    const inPath = objectOf(parameters)
    for (const [name, value] of Object.entries(inPath)) {
      if (Object.hasOwn(rest, name) && !isDeepStrictEqual(rest[name], value)) {
        throw new HttpError(
          400,
          `\`${name}\` is in the path, and was sent again with another value.`,
        )
      }
    }
    return { ...rest, ...inPath }
  }

  return (parameters, search) => ({
    http,
    receive: hasBody(http) ? receiveBody : (_req, _options, done) => done(undefined),
    decode(body) {
      if (!hasBody(http)) return withParameters(objectOf(new URLSearchParams(search)), parameters)
      const json = parse(body, options)
      return withParameters(hasNatives ? fromJson(root, branches, json) : json, parameters)
    },
    // A file input that was left empty still sends a part.
    decodeForm: (fields) =>
      withParameters(
        objectOf(fields.filter(([, it]) => typeof it === 'string' || it.name || it.size)),
        parameters,
      ),
    encode: (value) => [toJson(value)],
  })
}
