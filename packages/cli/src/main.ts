import { runCommand } from './command/run.js'
import { commands } from './commands.js'
import { describeError } from './terminal/errors.js'
import { printError } from './terminal/output.js'

// `app info | head` closes the pipe early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
})

try {
  await runCommand(commands, process.argv.slice(2))
} catch (error) {
  printError(describeError(error))
  process.exitCode = 1
}

// The user's modules may have left timers or sockets open, so waiting for an idle loop could hang.
process.stdout.write('', () => process.stderr.write('', () => process.exit()))
