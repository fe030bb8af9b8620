import { bold, table } from '../terminal/output.js'
import type { Command, CommandGroup } from './define.js'

export function groupHelp(name: string, group: CommandGroup): string {
  const rows = Object.entries(group.commands).map(([command, { summary }]) => [command, summary])
  return [
    group.description,
    `${bold('Usage:')} ${name} <command>`,
    section('Commands', rows),
    `Run \`${name} <command> --help\` for a command's options.`,
  ].join('\n\n')
}

export function commandHelp(name: string, command: Command): string {
  const args = Object.entries(command.args ?? {})
  const options = Object.entries(command.options ?? {}).map(([flag, option]) => {
    const short = option.short ? `-${option.short}, ` : ''
    const value = option.choices?.join('|') ?? option.value ?? flag
    return [`${short}--${flag}${option.type === 'string' ? ` <${value}>` : ''}`, option.description]
  })
  const usage = [name, ...args.map(([arg, { optional }]) => (optional ? `[${arg}]` : `<${arg}>`))]
  const argRows = args.map(([arg, { description }]) => [arg, description])
  return [
    command.description,
    `${bold('Usage:')} ${usage.join(' ')} [options]`,
    ...(args.length > 0 ? [section('Arguments', argRows)] : []),
    section('Options', [...options, ['-h, --help', 'Show this help']]),
  ].join('\n\n')
}

function section(title: string, rows: string[][]): string {
  return `${bold(`${title}:`)}\n${table(rows)}`
}
