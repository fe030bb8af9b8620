/** Something wrong with an app's definition, and how to put it right. */
export interface Problem {
  message: string
  fix: string
}

/** A mistake that is the user's to fix. Its message is complete, so it is shown without a stack. */
export class AppError extends Error {
  override name = 'AppError'
}

/** Goes by the name, because each package has its own copy of the class. */
export function isAppError(error: unknown): error is Error & { name: 'AppError' } {
  return error instanceof Error && error.name === 'AppError'
}

/** Throws one error that lists every problem, if there is any. */
export function refuse(subject: string, problems: readonly Problem[]): void {
  if (problems.length === 0) return
  const count = problems.length === 1 ? 'a problem' : `${problems.length} problems`
  const items = problems.map(({ message, fix }) =>
    `- ${message}\n${fix}`.trimEnd().replaceAll('\n', '\n  '),
  )
  throw new AppError([`${subject} has ${count}:`, ...items].join('\n\n'))
}

/** As `refuse`, with a line for each problem and no heading. */
export function throwIfAny(problems: readonly Problem[]): void {
  if (problems.length === 0) return
  throw new AppError(problems.map(({ message, fix }) => `${message} ${fix}`.trim()).join('\n'))
}
