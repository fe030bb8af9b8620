// A small vocabulary for saying what each declaration may hold. A shape gives the plain value, or
// reports why it cannot and gives undefined.
import type { Report } from '../language/diagnostic.js'
import type { Span } from '../language/source.js'
import { suggest } from '../language/suggest.js'
import type { Value } from '../language/syntax.js'

/** An export of one of the user's files. `file` is from the project's root, with `/`. */
export interface Imported {
  file: string
  /** `default` for a default import. */
  exportName: string
  /** What the spec calls it. */
  name: string
  span: Span
}

export interface Scope {
  report: Report
  /** The names declared for a kind, wherever in the file. */
  declared(kind: string): ReadonlySet<string>
  resolveImport(value: Value & { type: 'import' }): Imported | undefined
}

export type Shape<T> = (value: Value, scope: Scope, label: string) => T | undefined
export type Infer<S> = S extends Shape<infer T> ? T : never

const examples: Record<Value['type'], [name: string, example: string]> = {
  dict: ['a dict', '{ key: value }'],
  list: ['a list', '[first, second]'],
  tuple: ['a tuple', '(first, second)'],
  string: ['a string', '"text"'],
  number: ['a number', '1'],
  boolean: ['true or false', 'true'],
  identifier: ['a name', 'Name'],
  import: ['an import', 'import { name } from "@src/file"'],
  psl: ['a psl block', '{=psl ... psl=}'],
  json: ['a json block', '{=json ... json=}'],
  invalid: ['', ''],
}

const examplesInTypeScript: typeof examples = {
  ...examples,
  dict: ['an object', '{ key: value }'],
  identifier: ['a string', '"Name"'],
  import: ['a reference', 'import { name } from "./src/file" with { type: "ref" }'],
}

function typed<Type extends Value['type'], T>(
  type: Type,
  read: (value: Value & { type: Type }, scope: Scope, label: string) => T | undefined,
): Shape<T> {
  return (value, scope, label) => {
    if (value.type === type) return read(value as Value & { type: Type }, scope, label)
    if (value.type === 'invalid') return undefined
    const words = value.span.origin ? examplesInTypeScript : examples
    const [name, example] = words[type]
    const unquote = type === 'identifier' && value.type === 'string'
    scope.report(
      value.span,
      `\`${label}\` must be ${name}, not ${words[value.type][0]}.`,
      unquote ? 'Remove the quotes.' : `Write it like \`${example}\`.`,
    )
    return undefined
  }
}

export const string = typed('string', ({ value }) => value)
export const boolean = typed('boolean', ({ value }) => value)
export const psl = typed('psl', ({ text, span }) => ({ text, span }))
export const imported = typed('import', (value, scope) => scope.resolveImport(value))

export const json = typed('json', ({ text, span }, scope): { value: unknown } | undefined => {
  try {
    const value: unknown = JSON.parse(text)
    JSON.stringify(value) // Throws for nesting that later steps could not walk either.
    return { value }
  } catch (error) {
    const { message } = error as Error
    const start = span.start + '{=json'.length + Number(/position (\d+)/.exec(message)?.[1] ?? 0)
    const fix = 'JSON needs double quotes around keys, and has no comments or trailing commas.'
    scope.report({ start, end: start + 1 }, 'This is not valid JSON.', fix)
    return undefined
  }
})

export function oneOf<const Choice extends string>(...choices: Choice[]): Shape<Choice> {
  return typed('identifier', ({ name, span }, scope, label) => {
    if (choices.includes(name as Choice)) return name as Choice
    scope.report(span, `\`${label}\` cannot be \`${name}\`.`, suggest(name, choices, ''))
    return undefined
  })
}

export function reference(kind: string): Shape<string> {
  return typed('identifier', ({ name, span }, scope) => {
    const names = scope.declared(kind)
    if (names.has(name)) return name
    const fix = suggest(name, [...names], `Declare the ${kind} \`${name}\`.`)
    scope.report(span, `There is no ${kind} named \`${name}\`.`, fix)
    return undefined
  })
}

export function list<T>(item: Shape<T>): Shape<T[]> {
  return typed('list', ({ items }, scope, label) =>
    items.flatMap((value, index) => {
      const read = item(value, scope, `${label}[${index}]`)
      return read === undefined ? [] : [read]
    }),
  )
}

export function pair<A, B>(first: Shape<A>, second: Shape<B>, example: string): Shape<[A, B]> {
  return typed('tuple', ({ items, span }, scope, label): [A, B] | undefined => {
    if (items.length !== 2) {
      scope.report(span, `\`${label}\` takes two values.`, `Write it like \`${example}\`.`)
      return undefined
    }
    const a = first(items[0]!, scope, `${label}[0]`)
    const b = second(items[1]!, scope, `${label}[1]`)
    return a === undefined || b === undefined ? undefined : [a, b]
  })
}

type Fields = Record<string, Shape<unknown>>

export type Dict<Required extends Fields, Optional extends Fields> = {
  [Key in keyof Required]: Infer<Required[Key]>
} & { [Key in keyof Optional]?: Infer<Optional[Key]> } & {
  /** Where a key is written, or the dict itself. */
  at(key?: keyof Required | keyof Optional): Span
}

export function dict<Required extends Fields, Optional extends Fields>(
  required: Required,
  optional: Optional,
): Shape<Dict<Required, Optional>> {
  const fields = new Map(Object.entries({ ...required, ...optional }))
  return typed('dict', ({ entries, span }, scope, label) => {
    const opener = { ...span, end: span.start + 1 }
    const spans = new Map<string, Span>()
    const result: Record<string, unknown> = { at: (key = '') => spans.get(key) ?? opener }
    const suggested: string[] = []
    for (const { key, value } of entries) {
      const shape = fields.get(key.text)
      if (!shape) {
        const fix = suggest(key.text, [...fields.keys()], 'Remove it.')
        scope.report(key.span, `\`${label}\` has no key \`${key.text}\`.`, fix)
        suggested.push(fix)
      } else if (spans.has(key.text)) {
        scope.report(key.span, `\`${label}\` has \`${key.text}\` twice.`, 'Remove one of them.')
      } else {
        spans.set(key.text, key.span)
        const read = shape(value, scope, `${label}.${key.text}`)
        if (read !== undefined) result[key.text] = read
      }
    }
    const lacking = Object.keys(required).filter((key) => !(key in result))
    // A misspelt key has been reported; that it is also missing is no news.
    const absent = lacking
      .filter((key) => !spans.has(key))
      .map((key) => `\`${key}\``)
      .filter((key) => !suggested.some((fix) => fix.includes(key)))
    if (absent.length > 0) {
      scope.report(
        opener,
        `\`${label}\` lacks ${absent.join(' and ')}.`,
        `Add ${absent.join(' and ')}.`,
      )
    }
    return lacking.length > 0 ? undefined : (result as Dict<Required, Optional>)
  })
}
