/**
 * An error that is meant for the caller. Thrown by a handler, it reaches the client with the same
 * status (400 to 599), message and data. Without a message, the status's usual phrase is sent.
 *
 * @example
 * throw new HttpError(409, 'That title is taken', { field: 'title' })
 */
export class HttpError<Data = unknown> extends Error {
  declare readonly statusCode: number
  /** Travels as plain JSON. For a 422 it is `{ issues: InputIssue[] }`. */
  declare readonly data: Data | undefined

  constructor(statusCode: number, message?: string, data?: Data) {
    super(message)
    this.name = 'HttpError'
    this.statusCode = statusCode
    this.data = data
  }
}

/** One reason why an input was refused. `path` leads to the field, and is empty for the whole input. */
export interface InputIssue {
  path: (string | number)[]
  message: string
}
