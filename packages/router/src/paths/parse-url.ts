import type { StandardSchemaV1 } from '@standard-schema/spec'
import { matchRoutes, type Params } from 'react-router-dom'

type Fields = Record<string, unknown>

/** react-router reads the text `%2F` in a param as a slash. Matching again with `%` hidden keeps it. */
export function exactParams(path: string, pathname: string, params: Params): Fields {
  if (!pathname.includes('%252F')) return params
  const hidden = matchRoutes([{ path }], pathname.replaceAll('%25', '%2525'))?.[0]?.params
  return mapValues(hidden ?? params, (value) => value?.replaceAll('%25', '%'))
}

/** A key that is repeated gives a list. */
export function searchFields(search: URLSearchParams): Fields {
  const fields = new Map<string, string[]>()
  for (const [key, value] of search) {
    if (!fields.get(key)?.push(value)) fields.set(key, [value])
  }
  return mapValues(Object.fromEntries(fields), (all) => (all.length > 1 ? all : all[0]))
}

// A URL holds only text, and cannot tell one value from a list of one. So a field that the schema
// refuses is offered again in each of these other forms.
const readings: ((text: unknown) => unknown)[] = [
  toScalar,
  (text) => [text].flat(),
  (text) => [text].flat().map(toScalar),
]

type Result = StandardSchemaV1.Result<unknown>

/**
 * Gives the schema's output, or else its complaints about the fields that it takes in no form. It
 * gives a promise only if the schema does.
 */
export function parseFields(
  schema: StandardSchemaV1 | undefined,
  fields: Fields,
): Result | Promise<Result> {
  if (!schema) return { value: fields }
  let first: Result | undefined
  const offer = (attempt: Fields, turn: number): Result | Promise<Result> => {
    const judge = (result: Result): Result | Promise<Result> => {
      first ??= result
      if (!result.issues) return result
      const refused = result.issues.map(fieldOf)
      const read = readings[turn]
      if (read) {
        const reread = (value: unknown, key: string) =>
          refused.includes(key) ? read(fields[key]) : value
        return offer(mapValues(attempt, reread), turn + 1)
      }
      const asWritten = first.issues!.filter((issue) => refused.includes(fieldOf(issue)))
      return asWritten.length > 0 ? { issues: asWritten } : result
    }
    const result = schema['~standard'].validate(attempt)
    return 'then' in result ? result.then(judge) : judge(result)
  }
  return offer(fields, 0)
}

export function fieldOf({ path }: StandardSchemaV1.Issue): string {
  const step = path?.[0] ?? ''
  return String(typeof step === 'object' ? step.key : step)
}

function toScalar(text: unknown): unknown {
  const date = new Date(text as string)
  if (date.toJSON() === text) return date
  return [true, false, Number(text)].find((value) => String(value) === text) ?? text
}

function mapValues<Value>(
  fields: Record<string, Value>,
  change: (value: Value, key: string) => unknown,
): Fields {
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, change(value, key)]))
}
