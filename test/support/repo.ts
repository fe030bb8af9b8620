import { readdirSync } from 'node:fs'
import { join } from 'node:path'

export const root = join(import.meta.dirname, '..', '..')

/** The folders under packages/. */
export const packageFolders = readdirSync(join(root, 'packages'))

/** The packages that users install. `kit` travels inside them. */
export const packageNames = packageFolders.filter((name) => name !== 'kit')
