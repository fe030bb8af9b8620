import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, existsSync, openSync, statSync } from 'node:fs'
import { parse } from 'node:path'

/** Whom PostgreSQL runs as when this process is root, which PostgreSQL refuses to be. */
export interface Account {
  uid: number
  gid: number
}

const NOBODY = { uid: 65534, gid: 65534 }

export function accountFor(dataDir: string): Account | undefined {
  if (process.getuid?.() !== 0) return undefined
  const owner = statSync(dataDir, { throwIfNoEntry: false })
  return owner && owner.uid !== 0 ? { uid: owner.uid, gid: owner.gid } : NOBODY
}

/**
 * How a program run as `account` names `folder`. The account may be unable to enter the folders
 * above it (/root, say), so on Linux it is handed this one folder, open, as descriptor 3.
 */
export function shareFolder(
  folder: string,
  account: Account | undefined,
): { path: string; open?: string } {
  return account && existsSync('/proc/self/fd')
    ? { path: '/proc/self/fd/3', open: folder }
    : { path: folder }
}

/** Free of the app's secrets, and of PG* and locale variables, which would change the server. */
export function programEnvironment(): NodeJS.ProcessEnv {
  const { PATH, SystemRoot, ComSpec } = process.env
  return { PATH, SystemRoot, ComSpec, LC_ALL: 'C', TZ: 'UTC' }
}

/** Resolves with what the program printed. */
export async function runProgram(
  program: string,
  args: readonly string[],
  { account, open }: { account: Account | undefined; open?: string | undefined },
): Promise<string> {
  const shared = open ? [openSync(open, 'r')] : []
  try {
    const child = spawn(program, args, {
      ...account,
      cwd: parse(program).root,
      env: programEnvironment(),
      stdio: ['ignore', 'pipe', 'pipe', ...shared],
      windowsHide: true,
    })
    let output = ''
    for (const stream of [child.stdout, child.stderr])
      stream?.on('data', (chunk) => (output += chunk))
    const [code] = await once(child, 'close')
    if (code !== 0) throw new Error(output.trim())
    return output
  } finally {
    shared.forEach((descriptor) => closeSync(descriptor))
  }
}
