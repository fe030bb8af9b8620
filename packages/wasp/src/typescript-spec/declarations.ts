import { realpathSync } from 'node:fs'
import type { Report } from '../language/diagnostic.js'
import type { Source, Span } from '../language/source.js'
import type { Declaration, Entry, Value } from '../language/syntax.js'
import type { Aliases } from '../script/aliases.js'
import { claimName } from '../script/names.js'
import { evaluateSpec } from './evaluate.js'
import type { Made } from './protocol.js'
import { createValueReader, fieldOf, textOf } from './values.js'

type MadeObject = Made & { type: 'object' }

const word = /^[\p{ID_Start}_]\p{ID_Continue}*$/u
const constructors =
  '`route()`, `page()`, `query()`, `action()`, `api()`, `apiNamespace()`, `job()` or `crud()`'

/** Runs a TypeScript spec, and gives what it declares and the files that it is made of. */
export function readTypeScriptSpec(
  project: { root: string; aliases: Aliases },
  specFile: string,
  report: Report,
): { declarations: Declaration[]; sources: Source[] } {
  const evaluated = evaluateSpec(project, specFile)
  const { app, sources } = evaluated
  const root = realpathSync(project.root)
  const { spanOf, spanOfKey, entry } = createValueReader(evaluated, { ...project, root }, report)
  const declarations: Declaration[] = []
  // Nothing outside the spec knows a page or a namespace by name, so any free one will do.
  const unnamed = new Set<string>()

  function declare(kind: string, name: string, entries: Entry[], span: Span): string {
    const value: Value = { type: 'dict', entries, span }
    declarations.push({ kind: { text: kind, span }, name: { text: name, span }, value })
    return name
  }

  function entriesOf(made: MadeObject, span: Span, without: RegExp): Entry[] {
    return made.entries.flatMap(([key, item]) => (without.test(key) ? [] : entry(key, item, span)))
  }

  function httpRoute(made: Made | undefined, pathKey: string, span: Span): Entry[] {
    const [method, path] = [fieldOf(made, 'method'), fieldOf(made, pathKey)]
    if (!method || !path) return []
    const items = [entry('method', method, span).value, entry('path', path, span).value]
    return [{ key: { text: 'httpRoute', span }, value: { type: 'tuple', items, span } }]
  }

  /** The class style's settings are those of main.wasp, but for an API's route. */
  function settingsOf(config: MadeObject, span: Span): Entry[] {
    const route = httpRoute(fieldOf(config, 'httpRoute'), 'route', spanOfKey(span, 'httpRoute'))
    return [...entriesOf(config, span, /^httpRoute$/), ...route]
  }

  function argumentsOf(kind: string, made: MadeObject, span: Span): Entry[] {
    const rest = (keys: string) => entriesOf(made, span, new RegExp(`^(kind|name|${keys})$`))
    if (kind === 'api') return [...rest('method|path'), ...httpRoute(made, 'path', span)]
    if (kind === 'route') {
      const page = fieldOf(made, 'page')
      const name = textOf(fieldOf(page, 'kind')) === 'page' ? read(page!, span) : undefined
      if (!name) report(span, 'A route needs a page.', 'Put its component in `page()`.')
      const value: Value = name ? { type: 'identifier', name, span } : { type: 'invalid', span }
      return [...rest('page'), { key: { text: 'to', span }, value }]
    }
    if (kind !== 'job') return rest('kind')
    const parts = made.entries.flatMap(([key, item]): MadeObject['entries'] =>
      key === 'fn'
        ? [[key, item]]
        : key === 'performExecutorOptions'
          ? [['executorOptions', item]]
          : [],
    )
    const perform = entry('perform', { type: 'object', entries: parts }, span)
    return [...rest('fn|performExecutorOptions'), perform]
  }

  /** Gives the name of what it declared. */
  function read(made: Made, around: Span): string | undefined {
    const kind = textOf(fieldOf(made, 'kind'))
    const config = fieldOf(made, 'config')
    const span = spanOf(config ?? made, around)
    if (made.type !== 'object' || !kind) {
      const what = made.type === 'other' ? made.description : 'a value that declares nothing'
      report(span, `\`spec\` holds ${what}.`, `Its items come from ${constructors}.`)
      return undefined
    }
    const entries =
      config?.type === 'object' ? settingsOf(config, span) : argumentsOf(kind, made, span)
    if (!config && (kind === 'page' || kind === 'apiNamespace')) {
      const code = fieldOf(made, kind === 'page' ? 'component' : 'middlewareConfigFn')
      const own = bindingOf(code) ?? ''
      return declare(kind, claimName(unnamed, word.test(own) ? own : kind), entries, span)
    }
    const name = textOf(fieldOf(made, 'name')) ?? bindingOf(fieldOf(made, 'fn'))
    if (name !== undefined && word.test(name)) return declare(kind, name, entries, span)
    if (name !== undefined) {
      report(
        span,
        `"${name}" cannot name a ${kind}.`,
        'Use letters, digits and `_`, and no digit first.',
      )
    } else if (!entries.some(({ value }) => value.type === 'invalid')) {
      const fix =
        'Pass code that is imported `with { type: "ref" }`. A route and a crud take a name first.'
      report(span, `This ${kind} has no name.`, fix)
    }
    return undefined
  }

  function readAll(made: Made, around: Span): void {
    if (made.type === 'array') for (const item of made.items) readAll(item, around)
    else read(made, around)
  }

  const source = sources.get(specFile)!
  const exportAt = Math.max(0, source.text.search(/\bnew App\b|^export default\b/m))
  const whole = spanOf(app, { start: exportAt, end: source.text.length, origin: source })
  if (app.type === 'object') {
    declare(
      'app',
      textOf(fieldOf(app, 'name')) ?? 'app',
      entriesOf(app, whole, /^(name|spec)$/),
      whole,
    )
    readAll(fieldOf(app, 'spec') ?? { type: 'array', items: [] }, spanOfKey(whole, 'spec'))
  } else {
    report(whole, 'The spec exports no app.', 'End it with `export default app({ ... })`.')
  }
  return { declarations, sources: [...sources.values()] }
}

/** What the spec calls a reference, which is the name of the declaration too. */
function bindingOf(reference: Made | undefined): string | undefined {
  return ['alias', 'import', 'importDefault']
    .map((key) => textOf(fieldOf(reference, key)))
    .find(Boolean)
}
