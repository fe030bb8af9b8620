import { HttpError } from '@app/operations/server'

export class TooManyRequests extends HttpError {
  /** Seconds, for the `Retry-After` header. */
  readonly retryAfter: number

  constructor(retryAfter: number) {
    const minutes = Math.ceil(retryAfter / 60)
    const wait =
      minutes > 120
        ? `${Math.ceil(minutes / 60)} hours`
        : minutes > 1
          ? `${minutes} minutes`
          : 'a minute'
    super(429, `Too many attempts. Try again in ${wait}.`, { retryAfter })
    this.retryAfter = retryAfter
  }
}
