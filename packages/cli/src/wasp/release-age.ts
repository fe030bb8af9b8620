import { AppError } from '../terminal/errors.js'

/** Wasp's templates set `min-release-age` from 0.23. It is the user's safeguard, and theirs to lift. */
export function explainReleaseAge(error: Error): never {
  if (!error.message.includes(' with a date before ')) throw error
  const advice =
    'That version is newer than `min-release-age` in .npmrc allows. Wait, or add --min-release-age=0 to this one install.'
  throw new AppError(`${error.message}\n\n${advice}`, { cause: error })
}
