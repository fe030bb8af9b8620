import { AppError, suggest } from '@app/kit'

const commands = ['serve', 'web', 'worker', 'migrate', 'seed'] as const
const flags = ['--no-migrate', '--help', '-h']

export const usage = `Usage: node server.js [command] [--no-migrate]

  serve        Answer requests and run jobs (the default)
  web          Answer requests only
  worker       Run jobs only
  migrate      Apply pending migrations, then exit
  seed <name>  Run one of the app's seeds, then exit

Pending migrations are applied before any command. With --no-migrate, they stop it instead.
Variables: PORT, HOST, APP_URL, DATABASE_URL.`

export interface Command {
  name: (typeof commands)[number] | 'help'
  seedName: string | undefined
  mayMigrate: boolean
}

export function parseCommand(argv: readonly string[]): Command {
  const given = argv.filter((word) => word.startsWith('-'))
  const [name = 'serve', ...rest] = argv.filter((word) => !word.startsWith('-'))
  const unknownFlag = given.find((flag) => !flags.includes(flag))
  if (unknownFlag) {
    throw new AppError(`Unknown flag ${unknownFlag}. ${suggest(unknownFlag, flags)}`)
  }
  if (given.some((flag) => flag !== '--no-migrate')) {
    return { name: 'help', seedName: undefined, mayMigrate: false }
  }
  const command = commands.find((candidate) => candidate === name)
  if (!command) {
    throw new AppError(`Unknown command \`${name}\`. ${suggest(name, commands)}`)
  }
  if (rest.length !== (command === 'seed' ? 1 : 0)) throw new AppError(usage)
  return { name: command, seedName: rest[0], mayMigrate: !given.includes('--no-migrate') }
}
