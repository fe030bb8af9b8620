import type { Schema, SchemaField } from '../schema/types.js'

export interface Relation {
  target: ModelNode
  isList: boolean
  /** Which table changes when two rows are linked: this model's, the target's, or a join table. */
  link: 'own' | 'target' | 'join-table'
  isOneToOne: boolean
}

/** A foreign key that points at a model. */
interface Dependant {
  model: ModelNode
  foreignKey: NonNullable<SchemaField['foreignKey']>
}

export interface ModelNode {
  name: string
  /** What reading it counts as: its name, or `*` for a view, whose tables are unknown. */
  readsAs: string
  idField: string | undefined
  relations: Map<string, Relation>
  dependants: Dependant[]
}

/** Indexes a schema's relations, so that observing a call costs a few map look-ups. */
export function buildModelGraph({ models }: Schema): Map<string, ModelNode> {
  const graph = new Map<string, ModelNode>()
  for (const { name, isView, fields } of models) {
    const idField = fields.find((field) => field.isId)?.name
    const readsAs = isView ? '*' : name
    graph.set(name, { name, readsAs, idField, relations: new Map(), dependants: [] })
  }
  const fieldsOf = new Map(models.map(({ name, fields }) => [name, fields]))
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
      model.relations.set(field.name, { target, isList, link, isOneToOne })
      if (foreignKey) target.dependants.push({ model, foreignKey })
    }
  }
  return graph
}
