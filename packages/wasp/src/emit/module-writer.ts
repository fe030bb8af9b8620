import type { Imported } from '../spec/shape.js'
import { quote, render, wrap, type Code } from './code.js'
import type { Conversion, Module } from './conversion.js'
import { specifierOf } from './layout.js'
import { aliasOf, claimName, isUsableName } from '../script/names.js'

export interface ModuleWriter {
  /** Imports one of our names, and gives what it is called here. */
  use(module: Module, name: string, kind?: 'type'): string
  /** Imports a whole module of ours. */
  useAll(file: string, name: string): string
  /** The expression for an export of the user's. */
  user(imported: Imported): string
  /** Adds `export const name = code`. */
  export(name: string, code: Code): void
  add(statement: Code): void
  text(): string
}

/**
 * Writes one module. `declared` are the names that it will export, which are the user's and so come
 * first. The user's functions are reached through their modules, so two `foo`s never meet.
 */
export function writeModule(
  conversion: Conversion,
  file: string,
  declared: readonly string[] = [],
): ModuleWriter {
  const { layout, project } = conversion
  const taken = new Set(declared)
  const named = new Map<string, Map<string, { local: string; clause: string }>>()
  const namespaces = new Map<string, string>()
  const statements: string[] = []

  function namespace(specifier: string, name: string): string {
    if (!namespaces.has(specifier))
      namespaces.set(specifier, claimName(taken, name, `${name}Module`))
    return namespaces.get(specifier)!
  }

  return {
    use(module, name, kind) {
      const specifier = conversion.specifier(file, module)
      const names = named.get(specifier) ?? named.set(specifier, new Map()).get(specifier)!
      if (!names.has(name)) {
        const local = claimName(taken, name, aliasOf(name))
        const clause = `${kind ? 'type ' : ''}${name}${local === name ? '' : ` as ${local}`}`
        names.set(name, { local, clause })
      }
      return names.get(name)!.local
    },
    useAll: (module, name) => namespace(conversion.specifier(file, { file: module }), name),
    user({ file: source, exportName }) {
      const specifier = specifierOf(file, layout.place(source))
      return `${namespace(specifier, layout.moduleName(source))}.${exportName}`
    },
    export(name, code) {
      if (isUsableName(name))
        return void statements.push(render(wrap(`export const ${name} = `, code)))
      const local = claimName(taken, `${name}_`)
      statements.push(`${render(wrap(`const ${local} = `, code))}\nexport { ${local} as ${name} }`)
    },
    add: (statement) => void statements.push(render(statement)),
    text() {
      const imports = [
        ...[...named].map(([specifier, names]) => {
          const items = [...names.values()].map(({ clause }) => clause).sort()
          return { specifier, clause: { open: '{', items, close: '}' } as Code }
        }),
        ...[...namespaces].map(([specifier, name]) => ({ specifier, clause: `* as ${name}` })),
      ]
        .sort((a, b) => compare(sortKey(a.specifier), sortKey(b.specifier)))
        .map(({ specifier, clause }) =>
          render(wrap('import ', clause, ` from ${quote(specifier)}`)),
        )
      const header = `// Compiled from ${JSON.stringify(project.source.path)}. Edits are overwritten.`
      const top = [...(layout.inPlace ? [header] : []), ...imports].join('\n')
      return `${[top, ...statements].filter(Boolean).join('\n\n')}\n`
    },
  }
}

const sortKey = (specifier: string) => `${specifier.startsWith('.') ? 1 : 0}${specifier}`
const compare = (a: string, b: string) => (a < b ? -1 : a > b ? 1 : 0)
