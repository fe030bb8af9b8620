import { invalidInput } from '../../pipeline/validate.js'
import { HttpError } from '../../http-error.js'
import type { ScopedContext } from '../../pipeline/context.js'
import { delegateOf, type Part, type Row } from './model.js'

export function notFound({ entity }: Part): HttpError {
  return new HttpError(404, `There is no such ${entity}.`)
}

/** Prisma's validation errors have no code: the culprit is named on the message's last line. */
function explainValidation(
  message: string,
  part: Part,
  data: Row,
  columns: string[],
): HttpError | undefined {
  const lastLine = message.trimEnd().split('\n').at(-1)!
  const name = /[Aa]rgument `([^`]+)`/.exec(lastLine)?.[1]
  const { fields = [] } = part
  if (name === undefined) return undefined
  if (fields.includes(name) || part.key.includes(name)) {
    return invalidInput([
      { path: [name], message: data[name] == null ? 'Required' : 'Not an allowed value' },
    ])
  }
  // For a missing foreign key, Prisma names the relation: `list` for `listId`.
  const key = fields.find((field) => field.startsWith(name) && data[field] == null)
  if (key && !columns.includes(name)) return invalidInput([{ path: [key], message: 'Required' }])
  return undefined
}

/** Turns the refusals that a caller's input can cause into 4xx. Others stay as they are. */
export function explain(error: unknown, part: Part, args: Row, context: ScopedContext): unknown {
  const { code, name, message } = Object(error) as Partial<Record<string, string>>
  if (name === 'PrismaClientValidationError') {
    const columns = Object.keys(delegateOf(part, context).fields)
    return explainValidation(message ?? '', part, args, columns) ?? error
  }
  switch (code) {
    case 'P2025':
      return notFound(part)
    case 'P2002':
      return new HttpError(409, `Another ${part.entity} already has that value.`)
    case 'P2003':
      return new HttpError(409, 'That would leave a reference to a row that does not exist.')
    case 'P2000':
    case 'P2007':
    case 'P2020':
      return invalidInput([{ path: [], message: 'A value does not fit its column' }])
    default:
      return error
  }
}
