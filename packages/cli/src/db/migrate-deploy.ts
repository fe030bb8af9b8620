import { migrateDeploy } from '@app/db/migrate'
import { defineCommand } from '../command/define.js'
import { print } from '../terminal/output.js'
import { withDatabase } from './with-database.js'

export default defineCommand({
  description:
    'Applies the pending migrations, each in one transaction. It never asks, and writes no migration.',
  run: () =>
    withDatabase(async ({ project, url, label }) => {
      const { applied } = await migrateDeploy({ url, dir: project.migrationsDir, log: print })
      const count = applied.length === 1 ? '1 migration' : `${applied.length} migrations`
      print(
        applied.length === 0
          ? `No migration is pending on ${label}.`
          : `Applied ${count} to ${label}.`,
      )
    }),
})
