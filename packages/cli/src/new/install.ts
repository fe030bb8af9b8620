import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { AppError } from '../terminal/errors.js'
import { withProgress } from '../terminal/progress.js'

export type PackageManager = 'npm' | 'pnpm'

/** The one whose lock file the project has, else the one that started this process. */
export function packageManagerOf(root: string): PackageManager {
  if (existsSync(join(root, 'pnpm-lock.yaml'))) return 'pnpm'
  if (existsSync(join(root, 'package-lock.json'))) return 'npm'
  return process.env.npm_config_user_agent?.startsWith('pnpm/') ? 'pnpm' : 'npm'
}

const flags = {
  npm: ['--include=dev', '--no-audit', '--no-fund', '--loglevel=error'],
  pnpm: ['--prod=false', '--no-frozen-lockfile'],
}

/** Skips install scripts: no dependency needs one, and Prisma's would try to download an engine. */
export async function installDependencies(
  root: string,
  manager = packageManagerOf(root),
): Promise<void> {
  let output = ''
  await withProgress(`Installing with ${manager}`, async () => {
    const child = spawn(manager, ['install', '--ignore-scripts', ...flags[manager]], {
      cwd: root,
      stdio: ['ignore', 'pipe', 'pipe'],
      // On Windows, both are .cmd files, which only a shell can start.
      shell: process.platform === 'win32',
    })
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text: string) => (output += text))
    }
    const [code] = await once(child, 'close').catch((error: Error) => {
      output = `${manager} could not be started: ${error.message}`
      return [1]
    })
    if (code === 0) return
    throw new AppError(
      `The install failed:\n\n${output.trim()}\n\nThe project's files are in place. To finish, run \`${manager} install\` in ${root}.`,
    )
  })
}
