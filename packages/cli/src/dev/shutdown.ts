import { readFileSync } from 'node:fs'
import { printWarning } from '../terminal/output.js'

const parentCheckMilliseconds = 300

/**
 * Resolves on Ctrl-C, on a request to terminate, or when the process that started this one is
 * gone, which would otherwise leave it holding the port. A second Ctrl-C exits at once.
 */
export function untilShutdown(): Promise<void> {
  const parent = process.ppid
  const launcher = npmBehindShell(parent)
  return new Promise((resolve) => {
    let since: number | undefined
    const stop = () => {
      since ??= performance.now()
      // npm passes on the Ctrl-C that the terminal has already sent here.
      if (performance.now() - since > 500) process.exit(130)
      clearInterval(timer)
      resolve()
    }
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop)
    const timer = setInterval(() => {
      const orphaned = process.ppid !== parent || (process.platform === 'win32' && !isAlive(parent))
      if (!orphaned && (!launcher || npmBehindShell(parent) === launcher)) return
      // Its output may have gone with it, and a failed write must not get in the way.
      process.stderr.once('error', () => {})
      printWarning('Stopping, since the process that started `app dev` has ended.')
      stop()
    }, parentCheckMilliseconds)
  })
}

/** On Linux, npm runs a script through a shell that outlives it. Returns that shell's parent. */
function npmBehindShell(shell: number): string | undefined {
  if (!process.env.npm_lifecycle_event) return undefined
  try {
    return /^\d+ \((?:ba|da)?sh\) \S (\d+)/.exec(readFileSync(`/proc/${shell}/stat`, 'utf8'))?.[1]
  } catch {
    return undefined
  }
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}
