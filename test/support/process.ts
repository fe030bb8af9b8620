import { spawn } from 'node:child_process'

export type Env = Record<string, string | undefined>

const inheritedAppSettings = /^(?:NODE_ENV|PORT|HOST|APP_URL|DATABASE_URL|VITEST.*|FORCE_COLOR)$/

/** Starts a program without the test runner's own settings, and collects what it prints. */
export function startProcess(command: string, args: string[], options: { cwd: string; env?: Env }) {
  const inherited = Object.entries(process.env).filter(([name]) => !inheritedAppSettings.test(name))
  const child = spawn(command, args, {
    cwd: options.cwd,
    env: { ...Object.fromEntries(inherited), NO_COLOR: '1', HOST: '127.0.0.1', ...options.env },
    stdio: ['ignore', 'pipe', 'pipe'],
  })
  const text = { stdout: '', stderr: '', output: '' }
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (chunk: string) => {
      text[stream] += chunk
      text.output += chunk
    })
  }
  let isClosed = false
  const exited = new Promise<{ code: number | null } & typeof text>((resolve, reject) => {
    child.on('error', reject).on('close', (code) => {
      isClosed = true
      resolve({ code, ...text })
    })
  })

  return {
    child,
    exited,
    /** Both streams, so far. */
    output: () => text.output,
    /** Fails with the output if the process ends first, or after a minute. */
    async waitFor(pattern: RegExp) {
      for (const deadline = Date.now() + 60_000; ;) {
        const match = pattern.exec(text.output)
        if (match) return match
        if (isClosed || Date.now() > deadline) throw new Error(`No ${pattern} in:\n${text.output}`)
        await new Promise((resolve) => setTimeout(resolve, 10))
      }
    },
    stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal)
      return exited
    },
  }
}
