import { isAbsolute, relative } from 'node:path'

/** The command that enters `dir`, ready to paste. Undefined when the user is already there. */
export function cdCommand(dir: string, from = process.cwd()): string | undefined {
  const near = relative(from, dir)
  if (near === '') return undefined
  const path = near.startsWith('..') || isAbsolute(near) ? dir : near.replace(/^-/, './-')
  if (/^[\w./@-]+$/.test(path)) return `cd ${path}`
  // Double quotes work in every shell, but leave these characters active in sh.
  const needsSingleQuotes = process.platform !== 'win32' && /["$`\\!]/.test(path)
  return needsSingleQuotes ? `cd '${path.replaceAll("'", String.raw`'\''`)}'` : `cd "${path}"`
}
