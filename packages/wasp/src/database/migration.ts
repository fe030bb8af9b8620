import type { WaspProject } from '../project/read-project.js'
import { userModelOf, withAuthModels } from './auth-schema.js'
import { authTablesOf } from './auth-tables.js'
import { identityRowsSql } from './identity-rows.js'
import { fieldsOf, modelsOf, printBlocks, tableOf } from './psl.js'

/** The SQL from one Prisma schema to another; `null` is an empty database. @app/db has one. */
export type DiffSchemas = (from: string | null, to: string) => Promise<string>

/** The one migration that follows Wasp's. */
export interface CarryOver {
  sql: string
  /** What the schema has that Wasp's migrations never made, such as `Task.dueDate`. */
  unmigrated: string[]
}

/** Takes the database from Wasp's last migration to the schema that auth needs, with its users. */
export async function carryOver(project: WaspProject, diff: DiffSchemas): Promise<CarryOver> {
  const { files, spec } = project
  const schema = printBlocks(withAuthModels(project))
  // Whatever else happens, Prisma gets to say what it thinks of the schema.
  const fromNothing = await diff(null, schema)
  const history = files.list
    .filter((file) => /^migrations\/[^/]+\/migration\.sql$/.test(file))
    .map((file) => files.text(file) ?? '')
    .join('\n')
  if (history.trim() === '') return { sql: fromNothing || nothing, unmigrated: [] }

  const unmigrated = findUnmigrated(project, history)
  if (!spec.app.auth || unmigrated.includes(userModelOf(project).name))
    return { sql: nothing, unmigrated }

  const unconstrained = printBlocks(withAuthModels(project, { constraints: false }))
  const hasIdentities = project.version >= 12 && history.includes('"AuthIdentity"')
  const steps = [
    await diff(printBlocks(project.schema.blocks), unconstrained),
    ...(hasIdentities ? identityRowsSql(project) : lowerCaseEmailsSql(project)),
    await diff(unconstrained, schema),
  ]
  const sql = steps
    .map((step) => step.trim())
    .filter(Boolean)
    .join('\n\n')
  return { sql: sql ? `${sql}\n` : nothing, unmigrated }
}

const nothing = '-- The tables are as Wasp left them.\n'

/** Until 0.12 the logins were where ours are, and this is all that their rows need. */
function lowerCaseEmailsSql(project: WaspProject): string[] {
  if (!project.spec.app.auth!.methods.email) return []
  const { user } = authTablesOf(project)
  const email = user.column('email')
  return [
    `-- Addresses are kept in lower case. Those that differ only by case stay as they are.
UPDATE ${user.name} SET ${email} = lower(${email})
WHERE ${email} <> lower(${email}) AND lower(${email}) IN (
  SELECT lower(${email}) FROM ${user.name} GROUP BY 1 HAVING count(*) = 1
);`,
  ]
}

/** Prisma quotes every name, so one that no migration quotes has not been migrated. */
function findUnmigrated({ schema }: WaspProject, history: string): string[] {
  const models = modelsOf(schema.blocks)
  const isMade = (name: string) => history.includes(`"${name}"`)
  return models.flatMap((model) => {
    if (!isMade(tableOf(model))) return model.name
    return fieldsOf(model)
      .filter(({ type, column }) => !models.some(({ name }) => name === type) && !isMade(column))
      .map(({ name }) => `${model.name}.${name}`)
  })
}
