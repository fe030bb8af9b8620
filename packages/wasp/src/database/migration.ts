import type { WaspProject } from '../project/read-project.js'
import { userModelOf, withAuthModels } from './auth-schema.js'
import { authTablesOf } from './auth-tables.js'
import { hasIdentities, historyOf } from './history.js'
import { identityRowsSql } from './identity-rows.js'
import { fieldsOf, modelsOf, printBlocks, tableOf } from '../schema/psl.js'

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
  const { spec } = project
  const schema = printBlocks(withAuthModels(project))
  // Whatever else happens, Prisma gets to say what it thinks of the schema.
  const fromNothing = await diff(null, schema)
  const history = historyOf(project)
  if (history.trim() === '') return { sql: fromNothing || nothing, unmigrated: [] }

  const unmigrated = findUnmigrated(project, history)
  const steps =
    spec.job.length > 0 && project.schema.provider === 'postgresql' ? [setJobsAside] : []
  if (spec.app.auth && !unmigrated.includes(userModelOf(project).name)) {
    const unconstrained = printBlocks(withAuthModels(project, { constraints: false }))
    steps.push(
      await diff(printBlocks(project.schema.blocks), unconstrained),
      ...(hasIdentities(project) ? identityRowsSql(project) : lowerCaseEmailsSql(project)),
      await diff(unconstrained, schema),
    )
  }
  const sql = steps
    .map((step) => step.trim())
    .filter(Boolean)
    .join('\n\n')
  return { sql: sql ? `${sql}\n` : nothing, unmigrated }
}

const nothing = '-- The tables are as Wasp left them.\n'

/** pg-boss 10, whose tables have the versions 21 to 24, opens those of no other release. */
const setJobsAside = `-- Wasp's queue of jobs is kept in the schema pgboss_wasp. Drop that once you have looked.
DO $$ BEGIN
  IF to_regclass('pgboss.version') IS NOT NULL THEN
    IF (SELECT max(version::int) FROM pgboss.version) NOT BETWEEN 21 AND 24 THEN
      ALTER SCHEMA pgboss RENAME TO pgboss_wasp;
    END IF;
  END IF;
END $$;`

/** Until 0.12 the logins were where ours are, and this is all that their rows need. */
function lowerCaseEmailsSql(project: WaspProject): string[] {
  if (!project.spec.app.auth!.methods.email) return []
  const { user } = authTablesOf(project)
  const email = user.column('email')
  // A database's lower() may leave an É, and half a change would match nothing that its owner types.
  const isAscii = project.schema.provider === 'sqlite' ? `NOT GLOB '*[^ -~]*'` : `~ '^[ -~]*$'`
  return [
    `-- Addresses are kept in lower case. Those that differ only by case, or are not ASCII, stay as they are.
UPDATE ${user.name} SET ${email} = lower(${email})
WHERE ${email} <> lower(${email}) AND ${email} ${isAscii} AND lower(${email}) IN (
  SELECT lower(${email}) FROM ${user.name} GROUP BY 1 HAVING count(*) = 1
);`,
  ]
}

/** Prisma quotes every name, so a column that no statement on its table quotes has not been made. */
function findUnmigrated({ schema }: WaspProject, history: string): string[] {
  const models = modelsOf(schema.blocks)
  const statements = history.split(/;\s*\n/)
  return models.flatMap((model) => {
    const table = tableOf(model)
    // SQLite lets a foreign key name a table that was never made.
    if (!history.replaceAll(/\bREFERENCES "[^"]*"/g, '').includes(`"${table}"`)) return model.name
    // On SQLite, Prisma changes a table by building `new_Task`. A renamed table had another name.
    const isOwn = (statement: string) =>
      [table, `new_${table}`].includes(
        /\bTABLE\b[^"]*(?:"[^"]*"\.)?"([^"]*)"/.exec(statement.replace(/--.*/g, ''))?.[1] ?? '',
      )
    const own = statements.filter(isOwn).join()
    const made = /\bCREATE TABLE\b/.test(own) ? own : history
    return fieldsOf(model)
      .filter(({ type }) => !models.some(({ name }) => name === type))
      .filter(({ column }) => !made.includes(`"${column}"`))
      .map(({ name }) => `${model.name}.${name}`)
  })
}
