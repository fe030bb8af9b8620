import type { JsonSchema } from '../../define/json-schema.js'

/** The named schemas of an OpenAPI document. */
export interface Components {
  schemas: Record<string, object>
  /**
   * Takes in the definitions that a schema refers to. The result rewrites that schema, or any part
   * of it, to refer to them here.
   */
  adopt(root: JsonSchema, operation: string, side: 'input' | 'output'): (part: JsonSchema) => object
}

const text = { type: 'string' }
const object = (properties: object, required = Object.keys(properties)): object => ({
  type: 'object',
  properties,
  required,
})

const issue = object({
  path: { type: 'array', items: { type: ['string', 'number'] } },
  message: text,
})
const ERRORS = {
  Error: object({ message: text, data: {} }, ['message']),
  InvalidInput: object({
    message: text,
    data: object({ issues: { type: 'array', items: issue } }),
  }),
}

export function createComponents(): Components {
  const schemas: Record<string, object> = { ...ERRORS }

  function adopt(
    root: JsonSchema,
    operation: string,
    side: 'input' | 'output',
  ): (part: JsonSchema) => object {
    const suffix = side === 'input' ? 'Input' : ''
    const own = `${operation}.${side}`
    const sources = Object.entries(root.$defs ?? {}).map(([key, schema]) => ({
      ref: `#/$defs/${key}`,
      schema,
      // A name that the author gave is shared between operations. One that a library made up is not.
      name: /^[a-z]/i.test(key) ? key + suffix : `${own}.${key}`,
    }))
    if (JSON.stringify(root).includes('"$ref":"#"'))
      sources.push({ ref: '#', schema: root, name: own })

    const safe = (name: string): string => name.replace(/[^\w.-]/g, '_')
    function publish(part: JsonSchema): object {
      const rewritten = JSON.stringify({ ...part, $defs: undefined }, (key, value: unknown) => {
        if (key === 'x-native') return undefined
        const source = key === '$ref' && sources.find(({ ref }) => ref === value)
        return source ? `#/components/schemas/${safe(source.name)}` : value
      })
      return JSON.parse(rewritten) as object
    }

    // Two different schemas may have one name. Renaming one changes those that refer to it.
    const clashes = ({ name, schema }: (typeof sources)[number]): boolean =>
      Object.hasOwn(schemas, safe(name)) &&
      JSON.stringify(schemas[safe(name)]) !== JSON.stringify(publish(schema))
    for (let found = sources.find(clashes); found; found = sources.find(clashes)) {
      found.name = `${own}.${found.name}`
    }
    for (const { name, schema } of sources) schemas[safe(name)] = publish(schema)
    return publish
  }

  return { schemas, adopt }
}
