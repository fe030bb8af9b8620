import { createInterface } from 'node:readline/promises'
import { AppError, didYouMean } from './errors.js'

/** Whether a person is there to answer. Without one, a command must ask for a flag instead. */
export function isInteractive(): boolean {
  return Boolean(process.stdin.isTTY && process.stderr.isTTY)
}

/** Asks for one line. Ctrl-C and Ctrl-D cancel the command. */
export async function ask(question: string): Promise<string> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr })
  try {
    return await new Promise((resolve, reject) => {
      const cancel = () => reject(new AppError('Cancelled.'))
      terminal.once('close', cancel)
      terminal.question(`${question} `).then((answer) => resolve(answer.trim()), cancel)
    })
  } finally {
    terminal.close()
  }
}

/** Anything but yes is no. */
export async function confirm(question: string): Promise<boolean> {
  return /^y(es)?$/i.test(await ask(`${question} [y/N]`))
}

/** Asks until the answer is a choice's name or number. */
export async function choose<Choice extends string>(
  question: string,
  choices: readonly Choice[],
): Promise<Choice> {
  process.stderr.write(choices.map((choice, index) => `  ${index + 1}. ${choice}\n`).join(''))
  for (;;) {
    const answer = await ask(question)
    const choice = choices.find((name) => name === answer) ?? choices[Number(answer) - 1]
    if (choice !== undefined) return choice
    process.stderr.write(`Type a name or its number.${didYouMean(answer, choices)}\n`)
  }
}
