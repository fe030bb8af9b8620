import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec'

/** As much of JSON Schema as converting values and describing routes needs. */
export interface JsonSchema {
  $ref?: string
  $defs?: Record<string, JsonSchema>
  type?: string | string[]
  format?: string
  description?: string
  const?: unknown
  enum?: unknown[]
  anyOf?: JsonSchema[]
  oneOf?: JsonSchema[]
  allOf?: JsonSchema[]
  properties?: Record<string, JsonSchema>
  required?: string[]
  additionalProperties?: JsonSchema | boolean
  items?: JsonSchema | boolean
  prefixItems?: JsonSchema[]
  /** What the validator wants in place of the JSON value. It is never published. */
  'x-native'?: 'date' | 'bigint' | 'undefined'
}

/** How values that JSON lacks travel, by the name that both Zod and Valibot have for their type. */
const STAND_INS: Record<string, object | undefined> = {
  date: { type: 'string', format: 'date-time', 'x-native': 'date' },
  bigint: { type: 'string', pattern: '^-?\\d+$', 'x-native': 'bigint' },
  file: { type: 'string', format: 'binary' },
  void: { 'x-native': 'undefined' },
  undefined: { 'x-native': 'undefined' },
}

/** Without these, each library throws at the first Date. */
const LIBRARY_OPTIONS: Record<string, Record<string, unknown> | undefined> = {
  zod: {
    unrepresentable: 'any',
    override(node: { zodSchema: { _zod: { def: { type: string } } }; jsonSchema: object }) {
      Object.assign(node.jsonSchema, STAND_INS[node.zodSchema._zod.def.type])
    },
  },
  valibot: {
    errorMode: 'ignore',
    overrideSchema: (node: { valibotSchema: { type: string } }) =>
      STAND_INS[node.valibotSchema.type],
  },
}

/** The JSON Schema of what a schema takes, or of what it gives. Throws if its library cannot say. */
export function jsonSchemaOf(schema: StandardSchemaV1, side: 'input' | 'output'): JsonSchema {
  const { vendor, jsonSchema } = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>
  if (!jsonSchema) throw new Error('it has no `~standard.jsonSchema`')
  const libraryOptions = LIBRARY_OPTIONS[vendor!]
  const { $schema: _dialect, ...described } = jsonSchema[side]({
    target: 'draft-2020-12',
    libraryOptions,
  })
  return described
}

/** The plain schemas behind some others: references followed, and unions and intersections opened. */
export function branchesOf(
  root: JsonSchema,
  schemas: readonly (JsonSchema | boolean | undefined)[],
  seen = new Set<JsonSchema>(),
): JsonSchema[] {
  return schemas.flatMap((schema) => {
    if (typeof schema !== 'object' || seen.has(schema)) return []
    seen.add(schema)
    const { $ref, anyOf = [], oneOf = [], allOf = [] } = schema
    const target = $ref === '#' ? root : $ref && root.$defs?.[$ref.replace('#/$defs/', '')]
    const inner = [...(target ? [target] : []), ...anyOf, ...oneOf, ...allOf]
    return inner.length > 0 ? branchesOf(root, inner, seen) : schema
  })
}

export function hasType(branches: readonly JsonSchema[], name: string): boolean {
  return branches.some(({ type }) => type === name || (Array.isArray(type) && type.includes(name)))
}

/** The schemas that the field `key` may have. */
export function fieldOf(
  root: JsonSchema,
  branches: readonly JsonSchema[],
  key: string,
): JsonSchema[] {
  const schemas = branches.map(({ properties = {}, additionalProperties }) =>
    Object.hasOwn(properties, key) ? properties[key] : additionalProperties,
  )
  return branchesOf(root, schemas)
}
