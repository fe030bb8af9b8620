import type { Problem } from '@app/operations/adapter'

/** A mistake that is the user's to fix. Its message is complete, so it is shown without a stack. */
export class AppError extends Error {
  override name = 'AppError'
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
