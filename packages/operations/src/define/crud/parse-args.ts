import { invalidInput, validateInput } from '../../pipeline/validate.js'
import type { InputIssue } from '../../http-error.js'
import { isPlainObject } from '../../wire/format.js'
import type { ScopedContext } from '../../pipeline/context.js'
import { columnOf, type Part, type Row } from './model.js'
import { findFault, findScalarFault } from './values.js'

/** The arguments as an object, without the entries that are `undefined`. */
export function asFields(args: unknown): Row {
  if (args == null) return {}
  if (!isPlainObject(args)) throw invalidInput([{ path: [], message: 'Expected an object' }])
  return Object.fromEntries(Object.entries(args).filter(([, value]) => value !== undefined))
}

/** Admits the key, if one is needed, and the writable fields, each with a plain value of its type. */
export async function parseArgs(
  part: Part,
  args: unknown,
  context: ScopedContext,
  needsKey: boolean,
): Promise<Row> {
  const given = asFields(args)
  const key: Row = {}
  const data: Row = {}
  const issues: InputIssue[] = []
  const writable = new Map(part.fields?.map((name) => [name, columnOf(part, context, name)]))

  for (const name of needsKey ? part.key : []) {
    const value = (key[name] = given[name])
    const fault = findScalarFault(columnOf(part, context, name), value)
    if (fault) issues.push({ path: [name], message: value === undefined ? 'Required' : fault })
  }
  for (const [name, value] of Object.entries(given)) {
    if (needsKey && part.key.includes(name)) continue
    const column = writable.get(name)
    // Prisma knows which columns take null; its refusal becomes a 422 too.
    const isNull = value === null && !column?.isList
    const fault = column ? !isNull && findFault(column, value) : 'Not allowed'
    if (fault) issues.push({ path: [name], message: fault })
    else data[name] = value
  }
  if (issues.length > 0) throw invalidInput(issues)

  // Merged, because a schema that names only some of the fields would strip the others.
  const refined = part.input && ((await validateInput(part.input, data)) as Row)
  return { ...data, ...refined, ...key }
}
