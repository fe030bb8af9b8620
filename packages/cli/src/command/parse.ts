import { parseArgs } from 'node:util'
import { AppError, didYouMean } from '../terminal/errors.js'
import type { Command, ParsedInput } from './define.js'

/** Matches the words after a command's name with its arguments and options. */
export function parseInput(name: string, command: Command, argv: string[]): ParsedInput {
  const misuse = (problem: string) => new AppError(`${problem}\nSee \`${name} --help\`.`)
  const known = new Map(Object.entries(command.options ?? {}))
  // Strict mode would throw Node's own messages, which suggest nothing.
  const { tokens, positionals } = parseArgs({
    args: argv,
    options: command.options ?? {},
    strict: false,
    tokens: true,
  })

  const options: ParsedInput['options'] = {}
  for (const [flag, { type }] of known) if (type === 'boolean') options[flag] = false
  for (const token of tokens) {
    if (token.kind !== 'option') continue
    const { rawName, value } = token
    const option = known.get(token.name)
    if (!option) {
      const flags = [...known.keys(), 'help'].map((flag) => `--${flag}`)
      throw misuse(`\`${name}\` has no option ${rawName}.${didYouMean(`--${token.name}`, flags)}`)
    }
    if (option.type === 'boolean') {
      if (value !== undefined) throw misuse(`${rawName} takes no value.`)
    } else if (!value || (!token.inlineValue && value.startsWith('-'))) {
      throw misuse(`${rawName} needs a value.`)
    } else if (option.choices && !option.choices.includes(value)) {
      const hint = didYouMean(value, option.choices)
      throw misuse(`${rawName} is one of ${option.choices.join(', ')}, not "${value}".${hint}`)
    }
    options[token.name] = value ?? true
  }

  const args: ParsedInput['args'] = {}
  for (const [arg, { optional }] of Object.entries(command.args ?? {})) {
    args[arg] = positionals.shift()
    if (!args[arg] && !optional) throw misuse(`\`${name}\` needs the argument <${arg}>.`)
  }
  if (positionals.length > 0) throw misuse(`\`${name}\` did not expect "${positionals[0]}".`)
  return { args, options }
}
