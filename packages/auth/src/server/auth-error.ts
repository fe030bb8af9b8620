import { HttpError } from '@app/operations/server'

/**
 * A user's field broke a rule. It reaches the client as a 422 whose `data.field` names the field.
 *
 * @example
 * throw new AuthError('That name is reserved', 'username')
 */
export class AuthError extends HttpError<{ field?: string }> {
  constructor(message: string, field?: string) {
    // `issues` is the form that an operation's invalid input has, so one client handles both.
    const data = { field, issues: [{ path: field === undefined ? [] : [field], message }] }
    super(422, message, data)
    this.name = 'AuthError'
  }
}
