// Gives what a spec made the form that the parser gives main.wasp, so that one checker serves both.
import { posix, relative, isAbsolute, sep } from 'node:path'
import type { Report } from '../language/diagnostic.js'
import type { Span } from '../language/source.js'
import type { Entry, Value } from '../language/syntax.js'
import { expandAlias, type Aliases } from '../script/aliases.js'
import { isIdentifierName } from '../script/names.js'
import { nameOf, parentsOf, parseScript, type NodeOf } from '../script/syntax-tree.js'
import type { Evaluated } from './evaluate.js'
import type { Made } from './protocol.js'

export interface ValueReader {
  /** Where a value was made. Text and numbers have no place of their own, and get `around`. */
  spanOf(made: Made, around: Span): Span
  /** Where `key` is written within `span`, or else `span`. */
  spanOfKey(span: Span, key: string): Span
  /** `key` tells whether text is a name, and whether an object is JSON. */
  entry(key: string, made: Made, around: Span): Entry
}

const holdsNames =
  /^(userEntity|externalAuthEntity|clientRoute|entity|entities|provider|executor|to|method)$/
const holdsJson = /^(args|pgBoss)$/

export function fieldOf(made: Made | undefined, key: string): Made | undefined {
  return made?.type === 'object' ? made.entries.find(([name]) => name === key)?.[1] : undefined
}

export function textOf(made: Made | undefined): string | undefined {
  return made?.type === 'primitive' && typeof made.value === 'string' ? made.value : undefined
}

export function createValueReader(
  { sources }: Evaluated,
  project: { root: string; aliases: Aliases },
  report: Report,
): ValueReader {
  const properties = new Map<string, NodeOf<'Property'>[]>()

  function spanOf({ place }: Made, around: Span): Span {
    return place ? { start: place.start, end: place.end, origin: sources.get(place.file)! } : around
  }

  function spanOfKey(span: Span, key: string): Span {
    const source = span.origin!
    if (!properties.has(source.path)) {
      const nodes = [...parentsOf(parseScript(source.path, source.text).program).keys()]
      properties.set(
        source.path,
        nodes.filter((node) => node.type === 'Property'),
      )
    }
    const inside = properties
      .get(source.path)!
      .filter((it) => it.start >= span.start && it.end <= span.end)
    const isOutermost = (it: NodeOf<'Property'>) =>
      !inside.some((other) => other.start < it.start && other.end >= it.end)
    const found = inside.find((it) => nameOf(it.key) === key && isOutermost(it))
    return found ? { start: found.start, end: found.end, origin: source } : span
  }

  function invalid(span: Span, message: string, suggestion: string): Value {
    report(span, message, suggestion)
    return { type: 'invalid', span }
  }

  function value(key: string, made: Made, around: Span): Value {
    const span = spanOf(made, around)
    if (holdsJson.test(key)) return { type: 'json', text: JSON.stringify(plain(made, span)), span }
    if (made.type === 'array') {
      return {
        type: 'list',
        items: made.items.map((item) => value(key, item, around)),
        span: around,
      }
    }
    if (made.type === 'object') {
      const from = textOf(fieldOf(made, 'from'))
      if (from !== undefined) return reference(made, from, span)
      const entries = made.entries.map(([name, item]) => entry(name, item, span))
      return { type: 'dict', entries, span }
    }
    const given = made.type === 'primitive' ? made.value : null
    if (typeof given === 'number') return { type: 'number', value: given, span }
    if (typeof given === 'boolean') return { type: 'boolean', value: given, span }
    if (given !== null) {
      return holdsNames.test(key)
        ? { type: 'identifier', name: given, span }
        : { type: 'string', value: given, span }
    }
    const description = made.type === 'other' ? made.description : 'null'
    return invalid(
      span,
      `\`${key}\` cannot be ${description}.`,
      fixes[description] ?? 'Give it a value, or leave it out.',
    )
  }

  function plain(made: Made, span: Span): unknown {
    if (made.type === 'primitive') return made.value
    if (made.type === 'array') return made.items.map((item) => plain(item, span))
    if (made.type === 'object')
      return Object.fromEntries(made.entries.map(([key, item]) => [key, plain(item, span)]))
    report(span, `JSON cannot hold ${made.description}.`, 'Use text, numbers, lists and objects.')
    return null
  }

  function reference(made: Made, from: string, span: Span): Value {
    const [named, local] = ['import', 'importDefault'].map((key) => textOf(fieldOf(made, key)))
    const name = named ?? local
    if (name === undefined || !isIdentifierName(name)) {
      const fix = 'Write `{ import: "name", from }` or `{ importDefault: "Name", from }`.'
      return invalid(span, `This reference to "${from}" names no export.`, fix)
    }
    const file = fileOf(from, span.origin!.path)
    if (!file?.startsWith('src/')) {
      return invalid(span, `"${from}" is not in src/.`, 'A spec can refer only to files in src/.')
    }
    const isDefault = named === undefined || named === 'default'
    const own = named === 'default' ? (textOf(fieldOf(made, 'alias')) ?? name) : name
    return { type: 'import', name: own, isDefault, path: `@${file}`, span }
  }

  function fileOf(from: string, importer: string): string | undefined {
    if (from.startsWith('@src/')) return posix.normalize(from.slice(1))
    if (from.startsWith('.')) return posix.join(posix.dirname(importer), from)
    if (isAbsolute(from)) return relative(project.root, from).replaceAll(sep, '/')
    return expandAlias(project.aliases, from)[0]
  }

  function entry(key: string, made: Made, around: Span): Entry {
    const span = spanOfKey(around, key)
    return { key: { text: key, span }, value: value(key, made, span) }
  }

  return { spanOf, spanOfKey, entry }
}

const fixes: Record<string, string> = {
  'a function':
    'Import your code `with { type: "ref" }`, so that the spec names it and does not hold it.',
  'a promise': 'Put `await` before it.',
}
