const flushAfter = 50
const flushAbove = 32 * 1024
const dropAbove = 16 * 1024 * 1024

let pending = ''
let timer: NodeJS.Timeout | undefined
let dropped = 0
let isListening = false

/** Queues a line for standard output. One write per request would cost more than the request. */
export function writeLine(line: string): void {
  if (!isListening) listen()
  pending += `${line}\n`
  if (pending.length > flushAbove) flushOutput()
  else timer ??= setTimeout(flushOutput, flushAfter).unref()
}

export function flushOutput(): void {
  clearTimeout(timer)
  timer = undefined
  const text = pending
  pending = ''
  if (text === '') return
  // A reader that has stopped reading must not cost the server its memory.
  if (process.stdout.writableLength > dropAbove) {
    dropped += text.split('\n').length - 1
    return
  }
  if (dropped > 0) {
    const message = 'Log lines were dropped, as standard output was not being read.'
    const line = { time: new Date().toISOString(), level: 'warn', message, dropped }
    process.stdout.write(`${JSON.stringify(line)}\n`)
    dropped = 0
  }
  process.stdout.write(text)
}

function listen(): void {
  isListening = true
  process.on('exit', flushOutput)
  // A closed pipe ends the log, not the server.
  process.stdout.on('error', () => {})
}
