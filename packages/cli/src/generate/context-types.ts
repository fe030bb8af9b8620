// The fields that plugins add to the context cannot be read from the type of the app: that type
// depends on each operation's result, which depends on the context. TypeScript would give up on the
// circle and make all of it `any`. So they are read from copies of app.ts and of the files that
// define its plugins, from which the operations and other handlers have been cut.
import { readFileSync } from 'node:fs'
import { basename, dirname, resolve as resolvePath } from 'node:path'
import { parseSync, type ESTree } from 'vite'
import { relativePath } from '../project/paths.js'
import {
  applyEdits,
  callbacksIn,
  declaredAs,
  importedAs,
  importSources,
  nameOf,
  partsOf,
  replace,
  valueIn,
  type Edit,
} from './syntax.js'

/** Gives the file that an import means, if it is one of the user's own. */
export type ResolveSource = (specifier: string, importer: string) => Promise<string | undefined>

type Node = ESTree.Node

interface Copy {
  file: string
  name: string
  text: string
  program: ESTree.Program
  edits: Edit[]
}

/** The files for `dir`, by name. The first is the app's. None, if the app lists no plugins. */
export async function copiesForContextTypes(
  appFile: string,
  dir: string,
  resolve: ResolveSource,
): Promise<Map<string, string>> {
  const copies = new Map<string, Copy>()
  const seen = new Set<unknown>()
  const lists: [plugins: Node, copy: Copy][] = []

  function open(file: string): Copy {
    const known = copies.get(file)
    if (known) return known
    const text = readFileSync(file, 'utf8')
    const name = `${copies.size}-${basename(file)}`
    const copy = { file, name, text, program: parseSync(file, text).program, edits: [] }
    return copies.set(file, copy).get(file)!
  }

  /** Follows a value to where it is written: through names, imports, lists and factories. */
  async function follow(node: Node | null | undefined, copy: Copy): Promise<void> {
    if (!node || seen.has(node)) return
    seen.add(node)
    if (node.type === 'Identifier') return followName(node.name, undefined, copy)
    if (node.type === 'MemberExpression' && node.object.type === 'Identifier') {
      return followName(node.object.name, nameOf(node.property), copy)
    }
    if (node.type === 'CallExpression') return followCall(node, copy)
    for (const part of partsOf(node)) await follow(part, copy)
  }

  async function followCall(call: ESTree.CallExpression, copy: Copy): Promise<void> {
    const callee = importedAs(nameOf(call.callee), copy)?.name
    if (callee === 'defineApp' || callee === 'definePlugin') {
      return keepOnly(callee === 'defineApp' ? 'plugins' : 'context', call.arguments[0], copy)
    }
    // A callback for a plugin's factory may use the context too.
    for (const argument of call.arguments) copy.edits.push(...callbacksIn(argument))
    for (const part of [
      call.callee,
      ...call.arguments.filter(({ type }) => type === 'CallExpression'),
    ]) {
      await follow(part, copy)
    }
  }

  /** Cuts the options down to `key`. The required `name` or `title` stays too. */
  function keepOnly(key: string, options: Node | null | undefined, copy: Copy): void {
    if (!options) return
    if (options.type === 'Identifier') return keepOnly(key, declaredAs(options.name, copy), copy)
    if (options.type.startsWith('TS')) return keepOnly(key, partsOf(options)[0], copy)
    if (options.type !== 'ObjectExpression') return
    for (const property of options.properties) {
      const name = property.type === 'Property' ? nameOf(property.key) : undefined
      if (property.type === 'SpreadElement') keepOnly(key, property.argument, copy)
      else if (name === 'plugins') lists.push([property.value, copy])
      else if (![key, 'name', 'title'].includes(name!)) copy.edits.push(replace(property, '...{}'))
    }
  }

  async function followName(name: string, member: string | undefined, copy: Copy): Promise<void> {
    const imported = importedAs(name, copy)
    if (!imported) return follow(declaredAs(name, copy), copy)
    await followImport(imported.from, imported.name === '*' ? member : imported.name, copy)
  }

  async function followImport(from: string, name: string | undefined, copy: Copy): Promise<void> {
    const file = name && (await resolve(from, copy.file))
    if (!file || seen.has(`${name} ${file}`)) return
    seen.add(`${name} ${file}`)
    await followExport(name, open(file))
  }

  async function followExport(name: string, copy: Copy): Promise<void> {
    for (const statement of copy.program.body) {
      if (statement.type === 'ExportDefaultDeclaration' && name === 'default') {
        return follow(statement.declaration, copy)
      }
      if (statement.type !== 'ExportNamedDeclaration') continue
      if (valueIn(statement.declaration, name)) return follow(declaredAs(name, copy), copy)
      const local = nameOf(statement.specifiers.find((one) => nameOf(one.exported) === name)?.local)
      if (local && statement.source) return followImport(statement.source.value, local, copy)
      if (local) return followName(local, undefined, copy)
    }
    for (const statement of copy.program.body) {
      if (statement.type !== 'ExportAllDeclaration' || statement.exported) continue
      await followImport(statement.source.value, name, copy)
    }
  }

  async function write({ file, text, program, edits }: Copy): Promise<string> {
    for (const source of importSources(program)) {
      const target = copies.get((await resolve(source.value, file)) ?? '')
      if (!target && !source.value.startsWith('.')) continue
      const path = target
        ? `./${target.name.replace(/\.(m?)tsx?$/, '.$1js')}`
        : relativePath(dir, resolvePath(dirname(file), source.value))
      edits.push(replace(source, JSON.stringify(path)))
    }
    // A second `declare module` or `declare global` would clash with the first.
    const isAmbient = (node: Node): boolean => node.type === 'TSModuleDeclaration' && node.declare
    edits.push(...program.body.filter(isAmbient).map((node) => replace(node, '')))
    const header = `// @ts-nocheck\n// Generated from ${relativePath(dir, file)}, for the type of the context. It never runs.\n`
    return header + applyEdits(text, edits)
  }

  // Most apps have no plugins, and need no parsing.
  if (!readFileSync(appFile, 'utf8').includes('plugins')) return new Map()
  await followExport('default', open(appFile))
  if (lists.length === 0) return new Map()
  for (const [list, copy] of lists) await follow(list, copy)
  const written = [...copies.values()].map(async (copy) => [copy.name, await write(copy)] as const)
  return new Map(await Promise.all(written))
}
