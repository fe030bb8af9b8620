import type { Span } from '../language/source.js'
import { suggest } from '../language/suggest.js'
import { appParts, declarationKinds, type Declaration } from '../language/syntax.js'
import { checkRules } from './rules.js'
import type { Scope } from './shape.js'
import { shapes, type Declarations, type Kind, type Spec } from './spec.js'

interface Surroundings extends Omit<Scope, 'declared'> {
  /** The models of schema.prisma, if there is one. */
  models: readonly string[]
  routesMayShareNames: boolean
}

/** Gives what is sound in the declarations and reports the rest. Without an app, gives nothing. */
export function check(parsed: readonly Declaration[], around: Surroundings): Spec | undefined {
  const { report } = around
  const names = new Map<string, Set<string>>(declarationKinds.map((kind) => [kind, new Set()]))
  for (const model of around.models) names.get('entity')!.add(model)

  const declarations = withNames(parsed).filter(({ kind, name }) => {
    const taken = names.get(kind.text)
    if (!taken) {
      const fix = suggest(kind.text, declarationKinds, '')
      report(kind.span, `\`${kind.text}\` is not a kind of declaration.`, fix)
    } else if (kind.text === 'app' && taken.size > 0) {
      report(kind.span, 'A file has only one `app`.', 'Merge this one into the first.')
    } else if (taken.has(name.text) && !(kind.text === 'route' && around.routesMayShareNames)) {
      const message = `There is already a ${kind.text} named \`${name.text}\`.`
      report(name.span, message.replace(/ a (?=[ae])/, ' an '), 'Rename or remove one of them.')
    } else return taken.add(name.text)
    return false
  })

  const scope: Scope = { ...around, declared: (kind) => names.get(kind)! }
  const found: Record<string, object[]> = Object.fromEntries(declarationKinds.map((k) => [k, []]))
  for (const [order, { kind, name, value }] of declarations.entries()) {
    const read = shapes[kind.text as Kind](value, scope, name.text)
    if (read) found[kind.text]!.push({ ...read, name: name.text, order })
  }

  if (names.get('app')!.size === 0) {
    const start: Span = { start: 0, end: 0 }
    report(start, 'This file has no `app` declaration.', 'Add `app MyApp { title: "My app" }`.')
  }
  const { app: apps, ...rest } = found as Declarations
  // Any other declaration can be left out, but whatever refers to an entity needs its fields.
  const hasEntities =
    rest.entity.length === declarations.filter(({ kind }) => kind.text === 'entity').length
  const spec = apps[0] && hasEntities ? { ...rest, app: apps[0] } : undefined
  if (spec) checkRules(spec, declarations, report)
  return spec
}

/** Brings the earliest forms into today's: routes get names, and parts of the app move into it. */
function withNames(parsed: readonly Declaration[]): Required<Declaration>[] {
  const parts = parsed
    .filter(({ kind, name }) => !name && appParts.includes(kind.text))
    .map(({ kind, value }) => ({ key: kind, value }))
  const routes = new Set(parsed.flatMap((d) => (d.kind.text === 'route' ? [d.name?.text] : [])))

  return parsed.flatMap(({ kind, name, value }): Required<Declaration>[] => {
    if (value.type !== 'dict') return name ? [{ kind, name, value }] : []
    if (name) {
      const entries = kind.text === 'app' ? [...value.entries, ...parts] : value.entries
      return [{ kind, name, value: { ...value, entries } }]
    }
    const page = value.entries[1]?.value
    if (kind.text !== 'route' || page?.type !== 'identifier') return []
    let text = `${page.name}Route`
    for (let count = 2; routes.has(text); count++) text = `${page.name}Route${count}`
    routes.add(text)
    return [{ kind, name: { text, span: kind.span }, value }]
  })
}
