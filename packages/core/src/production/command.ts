import { AppError, suggest } from '@app/kit'
import type { PluginCommand } from '@app/kit/server'

/** Each built-in command, with the number of words that it takes. */
const builtIn = { serve: 0, web: 0, worker: 0, migrate: 0, backup: 1, seed: 1 }
const flags = ['--no-migrate', '--help', '-h']

export interface Command {
  /** `plugin` for any other word, which only the loaded app can judge. */
  name: keyof typeof builtIn | 'help' | 'plugin'
  /** What follows the command. A plugin's command has its own name first. */
  args: string[]
  mayMigrate: boolean
}

export function usage(ofPlugins: ReadonlyMap<string, PluginCommand> = new Map()): string {
  const added = [...ofPlugins].map(([name, { summary }]) => `\n  ${name.padEnd(13)}  ${summary}`)
  return `Usage: node server.js [command] [--no-migrate]

  serve          Answer requests and run jobs (the default)
  web            Answer requests only
  worker         Run jobs only
  migrate        Apply pending migrations, then exit
  backup <file>  Copy the database to a new file, safely while the app runs
  seed <name>    Run one of the app's seeds, then exit${added.join('')}

Pending migrations are applied before any command but backup. With --no-migrate, they stop it instead.
Variables: PORT, HOST, APP_URL, DATABASE_URL, DIRECT_URL.`
}

export function parseCommand(argv: readonly string[]): Command {
  const mayMigrate = !argv.includes('--no-migrate')
  const words = argv.filter((word) => word !== '--no-migrate')
  const [name = 'serve', ...args] = words.filter((word) => !word.startsWith('-'))
  if (name === words[0] && !isBuiltIn(name)) return { name: 'plugin', args: words, mayMigrate }

  const given = words.filter((word) => word.startsWith('-'))
  const unknownFlag = given.find((flag) => !flags.includes(flag))
  if (unknownFlag) {
    throw new AppError(`Unknown flag ${unknownFlag}. ${suggest(unknownFlag, flags)}`)
  }
  if (given.length > 0) return { name: 'help', args: [], mayMigrate: false }
  if (!isBuiltIn(name) || args.length !== builtIn[name]) throw new AppError(usage())
  return { name, args, mayMigrate }
}

export function requireKnown(name: string, ofPlugins: ReadonlyMap<string, PluginCommand>): void {
  if (ofPlugins.has(name)) return
  const hint = suggest(name, [...Object.keys(builtIn), ...ofPlugins.keys()])
  throw new AppError(`Unknown command \`${name}\`. ${hint}`)
}

function isBuiltIn(name: string): name is keyof typeof builtIn {
  return Object.hasOwn(builtIn, name)
}
