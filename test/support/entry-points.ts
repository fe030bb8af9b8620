import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { parseSync } from 'oxc-parser'
import { packageNames, root } from './repo.js'

export interface EntryPoint {
  specifier: string
  /** The condition without which it does not resolve. */
  condition?: string
  source: string
  /** The source of what a browser bundle gets in its place. */
  browser?: string
}

/** Every entry point of every package, as its package.json declares it. */
export const entryPoints = packageNames.flatMap((name) => {
  const dir = join(root, 'packages', name)
  const { exports } = JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8'))
  const read = (specifier: string, target: any, condition?: string): EntryPoint[] => {
    if (!target.default) {
      return Object.entries(target).flatMap(([key, inner]) => read(specifier, inner, key))
    }
    const browser = target.browser?.replace(/dist\/(.*)\.js$/, 'src/$1.ts')
    const source = join(dir, target['@app/source'])
    return [{ specifier, condition, source, browser: browser && join(dir, browser) }]
  }
  return Object.entries(exports).flatMap(([path, target]) =>
    read(`@app/${name}${path.slice(1)}`, target),
  )
})

/** The names that a source file exports, sorted. */
export function exportsOf(file: string): { name: string; isType: boolean }[] {
  const { staticExports } = parseSync(file, readFileSync(file, 'utf8')).module
  const found = staticExports
    .flatMap(({ entries }) => entries)
    .flatMap(({ exportName, importName, moduleRequest, isType }) => {
      if (String(importName.kind) !== 'AllButDefault') {
        return [{ name: exportName.name ?? 'default', isType }]
      }
      const other = join(dirname(file), moduleRequest!.value.replace(/\.js$/, '.ts'))
      return exportsOf(other).map((it) => ({ ...it, isType: isType || it.isType }))
    })
  // Overloads repeat a name.
  const unique = new Map(found.map((it) => [`${it.isType} ${it.name}`, it]))
  return [...unique.keys()].toSorted().map((key) => unique.get(key)!)
}

export const valuesOf = (file: string) =>
  exportsOf(file).flatMap(({ name, isType }) => (isType ? [] : [name]))
