import { readdirSync } from 'node:fs'
import { join } from 'node:path'

export const root = join(import.meta.dirname, '..', '..')

/** The folders under packages/. */
export const packageNames = readdirSync(join(root, 'packages'))
