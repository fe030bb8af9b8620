import type { Node } from 'oxc-parser'
import { quote as singleQuote, render, wrap } from '../emit/code.js'
import type { Module } from '../emit/conversion.js'
import { aliasOf, claimName } from '../script/names.js'
import type { Span } from '../language/source.js'
import type { Script } from '../script/script.js'
import { waspPathOf } from '../script/specifier.js'
import { nameOf } from '../script/syntax-tree.js'
import { knownExports } from './wasp-exports.js'

export interface Edit extends Span {
  text: string
}

/** The imports that a rewrite adds, in the places and the style of those that it removes. */
export interface ImportList {
  /** Takes a statement out. Imports that are added next go where it was. */
  remove(statement: Node): void
  /** Frees the name of an import whose every use is being replaced. */
  release(local: string): void
  use(module: Module, name: string, isType?: boolean): string
  /** Imports `name` under the name that the user's code already calls it. */
  bind(module: Module, name: string, local: string, isType?: boolean): void
  /** Adds a statement after the imports. */
  declare(statement: string): void
  quote(text: string): string
  edits(): Edit[]
}

interface Group {
  anchor: Node | undefined
  names: { name: string; local: string; isType: boolean }[]
}

export function createImportList(
  script: Script,
  specifierOf: (module: Module) => string,
): ImportList {
  const { text, program } = script
  const written = program.body.filter((node) => node.type === 'ImportDeclaration')
  const sample = written[0]
  const newline = text.includes('\r\n') ? '\r\n' : '\n'
  const semicolon = sample && text[sample.end - 1] === ';' ? ';' : ''
  const quote = (value: string) =>
    sample && text[sample.source.start] === '"' ? JSON.stringify(value) : singleQuote(value)

  const locals = written.flatMap(({ specifiers }) => specifiers.map(({ local }) => local.name))
  const taken = new Set([...script.declared, ...script.uses.keys(), ...locals])
  const fromWasp = new Set(
    written
      .filter(({ source }) => waspPathOf(source.value) !== undefined)
      .flatMap(({ specifiers }) => specifiers)
      .flatMap((it) =>
        it.type === 'ImportSpecifier' && nameOf(it.imported) === it.local.name ? it.local.name : [],
      ),
  )
  const groups = new Map<string, Group>()
  const removed: Node[] = []
  const declarations: string[] = []

  function groupOf(module: Module): Group {
    const specifier = specifierOf(module)
    if (!groups.has(specifier)) groups.set(specifier, { anchor: removed.at(-1), names: [] })
    return groups.get(specifier)!
  }

  function importsAt(anchor: Node | undefined): string[] {
    return [...groups].flatMap(([specifier, group]) => {
      if (group.anchor !== anchor) return []
      const onlyTypes = group.names.every(({ isType }) => isType)
      const items = group.names.map(
        ({ name, local, isType }) =>
          `${isType && !onlyTypes ? 'type ' : ''}${name}${name === local ? '' : ` as ${local}`}`,
      )
      const keyword = onlyTypes ? 'import type ' : 'import '
      const list = { open: '{', items, close: '}' }
      return render(wrap(keyword, list, ` from ${quote(specifier)}${semicolon}`)).split('\n')
    })
  }

  function replacement(statement: Node, more: readonly string[]): Edit {
    const { start, end } = statement
    const comments = script.comments
      .filter((comment) => comment.start > start && comment.end < end)
      .map((comment) => text.slice(comment.start, comment.end))
    const lines = [...comments, ...importsAt(statement), ...more]
    const lineEnd = /^[ \t]*\r?\n/.exec(text.slice(end, end + 80))?.[0]
    if (lines.length === 0) return { start, end: end + (lineEnd?.length ?? 0), text: '' }
    const needsBreak =
      !lineEnd && end < text.length && !/^[ \t]*\/[/*]/.test(text.slice(end, end + 80))
    return { start, end, text: lines.join(newline) + (needsBreak ? newline : '') }
  }

  return {
    quote,
    remove: (statement) => void removed.push(statement),
    release(local) {
      if (!script.declared.has(local)) taken.delete(local)
    },
    declare: (statement) => void declarations.push(statement + semicolon),
    bind(module, name, local, isType = false) {
      const { names } = groupOf(module)
      if (!names.some((it) => it.local === local)) names.push({ name, local, isType })
    },
    use(module, name, isType = false) {
      const { names } = groupOf(module)
      // A name that the user chose may be shadowed where we are about to use it.
      const known = names.find((it) => it.name === name && !script.declared.has(it.local))
      if (known) {
        known.isType &&= isType
        return known.local
      }
      // The file may import this very name from Wasp, further down.
      const isComing =
        fromWasp.has(name) &&
        !script.declared.has(name) &&
        knownExports.get(name)?.module === module
      const local = isComing ? name : claimName(taken, name, aliasOf(name))
      names.push({ name, local, isType })
      return local
    },
    edits() {
      const firstOther = program.body.findIndex(
        (node) =>
          node.type !== 'ImportDeclaration' &&
          !removed.includes(node) &&
          !('directive' in node && node.directive),
      )
      const last = program.body.slice(0, firstOther === -1 ? undefined : firstOther).at(-1)
      const added = [
        ...importsAt(undefined),
        ...(declarations.length > 0 ? ['', ...declarations] : []),
      ]
      const edits = removed.map((statement) =>
        replacement(statement, statement === last ? added : []),
      )
      if (added.length === 0 || (last && removed.includes(last))) return edits
      const at = last?.end ?? program.body[0]?.start ?? 0
      const lines = last ? ['', ...added] : [...added, '', '']
      return [...edits, { start: at, end: at, text: lines.join(newline) }]
    },
  }
}
