import type { Problem } from '@app/operations/adapter'

/** The name makes the command line print the message without a stack. */
export function startUpError(problems: readonly Problem[]): Error {
  const text = problems.map(({ message, fix }) => `${message} ${fix}`).join('\n\n')
  return Object.assign(new Error(text), { name: 'AppError' })
}
