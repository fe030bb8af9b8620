import { resolve } from 'node:path'
import { backupDatabase } from '@app/db/migrate'
import { defineCommand } from '../command/define.js'
import { print } from '../terminal/output.js'
import { withDatabase } from './with-database.js'

export default defineCommand({
  description:
    'Copies the database as it is at one moment, while the app runs. PostgreSQL needs pg_dump.',
  args: { file: { description: 'Where to write it. An existing file is never replaced' } },
  run({ args }) {
    const file = resolve(args.file)
    return withDatabase(async ({ url, label }) => {
      const { bytes } = await backupDatabase({ url, file })
      print(
        `Backed up ${label} to ${args.file} (${Math.ceil(bytes / 1000).toLocaleString('en')} kB).`,
      )
    })
  },
})
