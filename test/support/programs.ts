import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { root } from './repo.js'

/** The programs that tests in test/release/ need. `.ci/run` runs these commands. */
const installs = {
  pgbouncer: 'apt-get install pgbouncer',
  nginx: 'apt-get install nginx-light',
  weed: 'micromamba create -y -p .tmp/conda -c conda-forge seaweedfs',
}

// Debian puts servers in /usr/sbin, which is on no PATH but root's.
const folders = [
  ...(process.env.PATH ?? '').split(delimiter),
  '/usr/sbin',
  join(root, '.tmp', 'conda', 'bin'),
]

/** The path of a program, or an error that says how to get it. */
export function findProgram(name: keyof typeof installs) {
  const found = folders.map((dir) => join(dir, name)).find((file) => existsSync(file))
  if (found) return found
  throw new Error(`This test needs ${name}. Put it on the PATH, or run: ${installs[name]}`)
}
