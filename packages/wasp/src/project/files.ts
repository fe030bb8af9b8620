import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { join, posix } from 'node:path'
import { tryDecodeText } from '@app/kit'
import { expandAlias, readAliases, type Aliases } from '../script/aliases.js'
import { readScript, type Script } from '../script/script.js'
import { specPathsOf } from '../script/specifier.js'
import { isScript } from '../script/syntax-tree.js'

/** A project's files. Every path is from its root, with `/`. */
export interface Files {
  root: string
  list: readonly string[]
  aliases: Aliases
  has(file: string): boolean
  bytes(file: string): Buffer
  /** Undefined when the file is missing, or not in UTF-8 or UTF-16. */
  text(file: string): string | undefined
  script(file: string): Script | undefined
  /** The files that a path in an import can mean. More than one is an ambiguity. */
  candidates(path: string): string[]
  /** The file that an import in `from` means, by a relative path, an alias or a prefix of the spec. */
  resolve(from: string, specifier: string): string | undefined
}

const extensions = ['.js', '.ts', '.jsx', '.tsx', '.mjs', '.mts', '.cjs']
const skipped = /(^|\/)(node_modules|\.git|\.wasp|\.app|\.data|\.DS_Store)$|^dist$/

// Scripts are costly to parse and a save changes one, so the last reading of each is kept.
const scripts = new Map<string, Script>()

/** A project from macOS or Windows may spell a name in another case than its file has. */
export function readFiles(root: string, { ignoreCase = false } = {}): Files {
  const list = listFiles(root, '', [])
  const known = new Set(list)
  const byLowerCase = new Map((ignoreCase ? list : []).map((file) => [file.toLowerCase(), file]))
  const bytes = (file: string) => readFileSync(join(root, file))
  const text = (file: string) => (known.has(file) ? tryDecodeText(bytes(file)) : undefined)
  const aliases = readAliases(text('tsconfig.src.json') ?? text('tsconfig.json') ?? '')
  const read = new Map<string, Script | undefined>()

  function script(file: string): Script | undefined {
    if (read.has(file)) return read.get(file)
    const source = isScript(file) ? text(file) : undefined
    const last = scripts.get(file)
    const found =
      source === undefined ? undefined : last?.text === source ? last : readScript(file, source)
    if (found) scripts.set(file, found)
    return read.set(file, found).get(file)
  }

  function candidates(path: string): string[] {
    const compiled = /\.(m?js|jsx)$/.exec(path)
    const stem = compiled ? path.slice(0, compiled.index) : path
    const groups = [
      compiled ? extensions.map((extension) => stem + extension) : [path],
      extensions.map((extension) => path + extension),
      extensions.map((extension) => posix.join(path, `index${extension}`)),
    ]
    const exact = groups.map((group) => group.filter((file) => known.has(file)))
    const loose = groups.map((group) =>
      group.flatMap((file) => byLowerCase.get(file.toLowerCase()) ?? []),
    )
    return [...exact, ...loose].find((group) => group.length > 0) ?? []
  }

  function resolve(from: string, specifier: string): string | undefined {
    const written = specifier.replace(/\?.*/, '')
    const paths = /^\.\.?(\/|$)/.test(written)
      ? [posix.join(posix.dirname(from), written)]
      : [...expandAlias(aliases, written), ...specPathsOf(written)]
    return paths.flatMap((path) => (known.has(path) ? path : candidates(path)))[0]
  }

  const has = (file: string) => known.has(file)
  return { root, list, aliases, has, bytes, text, script, candidates, resolve }
}

/** Follows links, except those that lead back into a folder that is being listed. */
function listFiles(root: string, folder: string, above: readonly string[]): string[] {
  const real = realpathSync(join(root, folder))
  if (above.some((outer) => outer === real || outer.startsWith(join(real, '/')))) return []
  return readdirSync(real)
    .sort()
    .flatMap((name) => {
      const path = posix.join(folder, name)
      const stats = skipped.test(path) ? undefined : statOf(join(real, name))
      if (stats?.isDirectory()) return listFiles(root, path, [...above, real])
      return stats?.isFile() ? [path] : []
    })
}

function statOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path)
  } catch {
    return undefined // A link that leads nowhere, or in a circle.
  }
}
