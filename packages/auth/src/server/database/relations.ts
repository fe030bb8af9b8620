import type { Schema } from '@app/kit/server'

/** For each model, the model that each of its relation fields leads to. */
export type Relations = ReadonlyMap<string, ReadonlyMap<string, string>>

/** Keeps only the models from which a query can reach `target`; the others need no guarding. */
export function relationsReaching(schema: Schema, target: string): Relations {
  const reaching = new Set([target])
  for (const name of reaching) {
    for (const model of schema.models) {
      if (model.fields.some((field) => field.type === name)) reaching.add(model.name)
    }
  }
  return new Map(
    schema.models
      .filter((model) => reaching.has(model.name))
      .map((model) => {
        const fields = model.fields.filter((field) => field.kind === 'relation')
        return [model.name, new Map(fields.map((field) => [field.name, field.type]))]
      }),
  )
}
