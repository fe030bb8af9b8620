import { posix } from 'node:path'
import { nearest } from '@app/kit'
import type { Report } from '../language/diagnostic.js'
import { suggest } from '../language/suggest.js'
import type { Value } from '../language/syntax.js'
import type { Imported } from '../spec/shape.js'
import type { Files } from './files.js'
import { isScript } from '../script/syntax-tree.js'

const withoutExtension = (path: string) => path.replace(/\.[cm]?[jt]sx?$/, '')

/** Finds the file and the export that an import in the spec means, by one rule for every kind. */
export function resolveImport(
  { name, isDefault, path, span }: Value & { type: 'import' },
  files: Files,
  report: Report,
): Imported | undefined {
  function fail(message: string, suggestion: string): undefined {
    report(span, message, suggestion)
  }

  const [, prefix, rest = ''] = /^@(ext|client|server|src)\/(.*)$/s.exec(path) ?? []
  if (!prefix) {
    const fix = 'Start it with `@src/`, `@client/`, `@server/` or `@ext/`.'
    return fail(`The path "${path}" has no known prefix.`, fix)
  }
  const folder = folderOf(prefix, files)
  const wanted = posix.join(folder, rest)
  const [file, rival] = files.candidates(wanted).filter(isScript)
  if (!file) {
    const stems = files.list.filter(isScript).map(withoutExtension)
    const stem = withoutExtension(wanted)
    const sameName = stems.find((other) => posix.basename(other) === posix.basename(stem))
    const match =
      sameName ??
      nearest(
        stem,
        stems.filter((other) => other.startsWith(folder)),
      )
    // A TypeScript spec writes a path from its own file, so the path from the root says more.
    const meant = match && (span.origin ? match : `"@${prefix}/${posix.relative(folder, match)}"`)
    const missing = span.origin ? wanted : `"${path}" in ${folder}/`
    return fail(
      `There is no file for ${missing}.`,
      meant ? `Did you mean ${meant}?` : `Create ${wanted}.`,
    )
  }
  if (rival) {
    return fail(`"${path}" could be ${file} or ${rival}.`, 'Rename or remove one of the two files.')
  }

  const exportName = isDefault ? 'default' : name
  const exported = exportsOf(file, files, new Set())
  if (exported && !exported.includes(exportName)) {
    const message = `${file} has no ${isDefault ? 'default export' : `export named \`${name}\``}.`
    if (isDefault && exported.includes(name)) return fail(message, `Write \`import { ${name} }\`.`)
    const named = exported.filter((other) => other !== 'default')
    const useDefault = exported.includes('default') && !nearest(name, named)
    if (useDefault) return fail(message, `For its default export, write \`import ${name}\`.`)
    return fail(message, suggest(name, named, `Export \`${name}\` from it.`))
  }
  return { file, exportName, name, span }
}

function folderOf(prefix: string, files: Files): string {
  if (prefix === 'ext') return files.list.some((file) => file.startsWith('ext/')) ? 'ext' : 'src'
  return prefix === 'src' ? 'src' : `src/${prefix}`
}

/** Undefined when a file may export anything: it is CommonJS, or passes on a package's exports. */
function exportsOf(file: string, files: Files, seen: Set<string>): string[] | undefined {
  if (seen.has(file)) return []
  seen.add(file)
  const script = files.script(file)
  if (!script?.exports) return undefined
  const names = [...script.exports]
  for (const { node, specifier, runs } of script.requests) {
    if (node.type !== 'ExportAllDeclaration' || node.exported || !runs) continue
    const target = files.resolve(file, specifier)
    const passed = target === undefined ? undefined : exportsOf(target, files, seen)
    if (!passed) return undefined
    names.push(...passed.filter((name) => name !== 'default'))
  }
  return names
}
