import { startStudio } from '@app/db/tools'
import { defineCommand } from '../command/define.js'
import { AppError } from '../terminal/errors.js'
import { bold, print } from '../terminal/output.js'
import { withDatabase } from './with-database.js'

export default defineCommand({
  description: 'Serves Prisma Studio on loopback, until Ctrl-C.',
  options: {
    port: {
      type: 'string',
      short: 'p',
      value: 'port',
      description: 'The default is 5555, or any free port',
    },
  },
  async run({ options }) {
    const port = options.port === undefined ? undefined : Number(options.port)
    if (port !== undefined && !(/^\d+$/.test(options.port!) && port <= 65_535)) {
      throw new AppError(`--port must be a number from 0 to 65535, not "${options.port}".`)
    }
    await withDatabase(async ({ url, label }) => {
      const studio = await startStudio({ url, port })
      const interrupted = new Promise((resolve) =>
        process.once('SIGINT', resolve).once('SIGTERM', resolve),
      )
      print(`Prisma Studio for ${label} is at ${bold(studio.url)}`)
      await interrupted
      await studio.stop()
    })
  },
})
