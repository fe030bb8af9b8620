// Wasp ran `prisma format` on its copy of the schema, which completes a relation that is written on
// one side only. The names here are those that Prisma 4 and 5 gave, and so those in the migrations.
import { capitalize, uncapitalize } from '../script/names.js'
import { appendFields, fieldOf, fieldsOf, idOf, modelsOf, type Block, type Field } from './psl.js'

const nameOf = ({ attributes }: Field) =>
  /@relation\((?:\s*|.*\bname:\s*)("[^"]*")/.exec(attributes)?.[1]

/** Adds to `blocks` the opposite fields and the foreign keys that they lack. */
export function completeRelations(blocks: readonly Block[]): void {
  const models = new Map(modelsOf(blocks).map((model) => [model.name, model]))
  function* relations() {
    for (const model of models.values()) {
      for (const field of fieldsOf(model)) {
        const other = models.get(field.type)
        if (other) yield { model, field, other, opposite: oppositeOf(model, field, other) }
      }
    }
  }

  for (const { model, field, other, opposite } of relations()) {
    if (opposite) continue
    const name = fieldOf(other, model.name) ? `${model.name}_${field.name}` : model.name
    const relation = nameOf(field) ? ` @relation(${nameOf(field)})` : ''
    appendFields(other, `${name} ${model.name}${field.isList ? '?' : '[]'}${relation}`)
  }
  for (const { model, field, other, opposite } of relations()) {
    if (!field.isList && opposite?.isList && !/\b(fields|references)\s*:/.test(field.attributes))
      addForeignKey(model, field, other)
  }
}

function oppositeOf(model: Block, field: Field, other: Block): Field | undefined {
  return fieldsOf(other).find(
    (it) =>
      it.type === model.name &&
      nameOf(it) === nameOf(field) &&
      (other !== model || it.name !== field.name),
  )
}

function addForeignKey(model: Block, field: Field, other: Block): void {
  const id = idOf(other)
  if (!id) return
  const key = uncapitalize(other.name) + capitalize(id.name)
  const link = `fields: [${key}], references: [${id.name}]`
  const line = model.lines[field.index]!
  model.lines[field.index] = field.attributes.includes('@relation(')
    ? line.replace(/(@relation\([^)]*)\)/, `$1, ${link})`)
    : line.replace(/^\S+\s+\S+/, `$& @relation(${link})`)
  if (!fieldOf(model, key)) appendFields(model, `${key} ${id.type}${field.isOptional ? '?' : ''}`)
}
