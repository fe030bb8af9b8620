import type { Schema, SchemaField, SchemaModel } from '../schema/types.js'

export interface Relation {
  target: ModelNode
  isList: boolean
  /** Which table changes when two rows are linked: this model's, the target's, or a join table. */
  link: 'own' | 'target' | 'join-table'
  isOneToOne: boolean
  /** The fields that are equal in two linked rows. None for a join table. */
  pairs: readonly FieldPair[]
}

export type FieldPair = readonly [own: string, other: string]

/** A foreign key that points at a model. */
interface Dependant {
  model: ModelNode
  foreignKey: NonNullable<SchemaField['foreignKey']>
  pairs: readonly FieldPair[]
}

export interface ModelNode {
  name: string
  /** What reading it counts as: its name, or `*` for a view, whose tables are unknown. */
  readsAs: string
  idField: string | undefined
  /** The fields that a scope can name: ids, unique fields and foreign keys, if integers or text. */
  keys: ReadonlySet<string>
  /** Whether it has no keys because the schema says `/// @wholeModel`. */
  isOptedOut: boolean
  /** Each set of fields whose values no two rows share. */
  uniques: readonly (readonly string[])[]
  /** The names that `@@id` and `@@unique` have in a `where`. */
  compoundNames: ReadonlySet<string>
  /** Whether Prisma reads a row before deleting it, to keep its relations itself. */
  readsBeforeDelete: boolean
  relations: Map<string, Relation>
  dependants: Dependant[]
}

/** Indexes a schema's relations, so that observing a call costs a few map look-ups. */
export function buildModelGraph(schema: Schema): Map<string, ModelNode> {
  const graph = new Map(schema.models.map((model) => [model.name, nodeOf(model, schema)]))
  const fieldsOf = new Map(schema.models.map(({ name, fields }) => [name, fields]))
  for (const [name, model] of graph) {
    for (const field of fieldsOf.get(name)!) {
      const target = graph.get(field.type)
      if (!target) continue
      const opposite = fieldsOf
        .get(target.name)!
        .find((it) => it !== field && it.type === name && it.relationName === field.relationName)
      const { foreignKey, isList } = field
      const link = foreignKey ? 'own' : opposite?.foreignKey ? 'target' : 'join-table'
      const isOneToOne = !isList && !opposite?.isList
      const pairs = foreignKey
        ? zip(foreignKey.fields, foreignKey.references)
        : zip(opposite?.foreignKey?.references, opposite?.foreignKey?.fields)
      model.relations.set(field.name, { target, isList, link, isOneToOne, pairs })
      if (!foreignKey) continue
      const { references, fields } = foreignKey
      target.dependants.push({ model, foreignKey, pairs: zip(references, fields) })
    }
  }
  return graph
}

function nodeOf(model: SchemaModel, { relationMode }: Schema): ModelNode {
  const { name, isView, fields, compoundKeys } = model
  const idField = fields.find((field) => field.isId)?.name
  const uniques = [
    ...fields.filter((field) => field.isId || field.isUnique).map((field) => [field.name]),
    ...compoundKeys.map((key) => key.fields),
  ]
  const named = new Set([...uniques.flat(), ...fields.flatMap((it) => it.foreignKey?.fields ?? [])])
  const isOptedOut = /(^|\s)@wholeModel\b/.test(model.documentation ?? '')
  const keys = isOptedOut || isView ? [] : fields.filter((it) => named.has(it.name) && canPin(it))
  return {
    name,
    readsAs: isView ? '*' : name,
    idField,
    keys: new Set(keys.map((field) => field.name)),
    isOptedOut,
    uniques: model.hasPartialUnique ? uniques.filter(([first]) => first === idField) : uniques,
    compoundNames: new Set(compoundKeys.flatMap((key) => (key.fields[1] ? key.name : []))),
    readsBeforeDelete: relationMode === 'prisma',
    relations: new Map(),
    dependants: [],
  }
}

/** An address has many spellings, which `digest` does not fold into one. */
function canPin({ type, isList, nativeType }: SchemaField): boolean {
  return ['Int', 'BigInt', 'String'].includes(type) && !isList && nativeType !== 'Inet'
}

function zip(own: readonly string[] = [], other: readonly string[] = []): FieldPair[] {
  return own.map((field, i) => [field, other[i]!])
}
