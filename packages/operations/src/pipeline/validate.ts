import type { StandardSchemaV1 } from '@standard-schema/spec'
import { HttpError, type InputIssue } from '../http-error.js'
import { isThenable } from './operation.js'

// A small body can break a great many rules.
const MAX_ISSUES = 100

function firstFew(issues: readonly InputIssue[]): string {
  const told = issues
    .slice(0, 3)
    .map(({ path, message }) => (path.length > 0 ? `${path.join('.')}: ${message}` : message))
  if (issues.length > told.length) told.push('and more')
  return told.join('; ')
}

/** The 422 for these issues. Its message tells the first few. */
export function invalidInput(issues: readonly InputIssue[]): HttpError<{ issues: InputIssue[] }> {
  return new HttpError(422, `Invalid input. ${firstFew(issues)}`, {
    issues: issues.slice(0, MAX_ISSUES),
  })
}

// Only the path and the message: some libraries' issues also carry the input, passwords included.
function toInputIssue({ path = [], message }: StandardSchemaV1.Issue): InputIssue {
  const keys = Array.from(path, (segment) => {
    const key: unknown = typeof segment === 'object' ? segment.key : segment
    return typeof key === 'number' || typeof key === 'string' ? key : ''
  })
  return { path: keys, message }
}

/** The value in a Standard Schema's result, or a 422. */
export function unwrapResult<Output>(result: StandardSchemaV1.Result<Output>): Output {
  if (result.issues) throw invalidInput(result.issues.slice(0, MAX_ISSUES).map(toInputIssue))
  return result.value
}

/** What the schema makes of a result. One that fails it is the app's fault, and so no 422. */
export function checkOutput(schema: StandardSchemaV1, output: unknown): unknown {
  function unwrap(result: StandardSchemaV1.Result<unknown>): unknown {
    if (!result.issues) return result.value
    const issues = result.issues.slice(0, MAX_ISSUES).map(toInputIssue)
    throw new TypeError(`The result does not fit \`output\`. ${firstFew(issues)}`)
  }
  const result = schema['~standard'].validate(output)
  return isThenable(result) ? result.then(unwrap) : unwrap(result)
}

/**
 * Parses a value with any Standard Schema. Rejects with a 422 whose data is `{ issues }`.
 *
 * @example
 * const { id } = await validateInput(z.object({ id: z.number() }), body)
 */
export async function validateInput<Output>(
  schema: StandardSchemaV1<unknown, Output>,
  value: unknown,
): Promise<Output> {
  return unwrapResult(await schema['~standard'].validate(value))
}
