import type { SocialErrorCode } from '../../client-config.js'

/** The browser is told `code`. The message is for the log. */
export class SocialError extends Error {
  readonly code: SocialErrorCode

  constructor(code: SocialErrorCode, message: string) {
    super(message)
    this.code = code
  }
}
