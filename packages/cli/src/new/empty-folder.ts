import { readdirSync, statSync } from 'node:fs'
import { AppError } from '../terminal/errors.js'

/** What `git init` or a file manager leaves in a folder that its owner thinks of as empty. */
const harmless = new Set(['.git', '.DS_Store'])

/** Throws unless `dir` is missing or empty. */
export function requireEmptyFolder(dir: string): void {
  const stats = statSync(dir, { throwIfNoEntry: false })
  if (!stats) return
  if (!stats.isDirectory()) throw new AppError(`${dir} is a file. Name a new or an empty folder.`)
  const names = readdirSync(dir).filter((name) => !harmless.has(name))
  if (names.length === 0) return
  const more = names.length > 3 ? ` and ${names.length - 3} more` : ''
  throw new AppError(
    `${dir} is not empty: it holds ${names.slice(0, 3).join(', ')}${more}. Name a new or an empty folder.`,
  )
}
