import { resetDatabase } from '@app/db/tools'
import { defineCommand } from '../command/define.js'
import { AppError } from '../terminal/errors.js'
import { print } from '../terminal/output.js'
import { confirm, isInteractive } from '../terminal/prompt.js'
import { withDatabase } from './with-database.js'

export default defineCommand({
  description: 'Deletes all data and applies every migration again.',
  options: { force: { type: 'boolean', short: 'f', description: 'Do not ask first' } },
  run: ({ options }) =>
    withDatabase(async ({ project, url, label }) => {
      const warning = `This deletes all data in ${label}.`
      if (!options.force) {
        if (!isInteractive())
          throw new AppError(`${warning} With no terminal to ask in, pass --force.`)
        if (!(await confirm(`${warning} Go on?`)))
          throw new AppError('Cancelled. Nothing was deleted.')
      }
      await resetDatabase({ url, dir: project.migrationsDir, log: print })
      print(`Reset ${label}.`)
    }),
})
