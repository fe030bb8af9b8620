import type { WaspProject } from '../project/read-project.js'
import { socialModelOf, withAuthModels } from './auth-schema.js'
import { fieldOf, idOf, modelsOf, tableOf, type Block } from '../schema/psl.js'

/** A model as SQL names it. */
export interface Table {
  model: Block
  name: string
  id: string
  column(field: string): string
}

const identifier = (name: string): string => `"${name.replaceAll('"', '""')}"`
export const text = (value: string): string => `'${value.replaceAll("'", "''")}'`

/** The tables of an app with auth, as they are once auth's columns are there. */
export function authTablesOf(project: WaspProject): { user: Table; social: Table | undefined } {
  const models = modelsOf(withAuthModels(project))
  function table(name: string | undefined): Table | undefined {
    const model = models.find((block) => block.name === name)
    if (!model) return undefined
    return {
      model,
      name: identifier(tableOf(model)),
      id: identifier(idOf(model)?.column ?? 'id'),
      column: (field) => identifier(fieldOf(model, field)?.column ?? field),
    }
  }
  return { user: table(project.spec.app.auth!.userEntity)!, social: table(socialModelOf(project)) }
}
