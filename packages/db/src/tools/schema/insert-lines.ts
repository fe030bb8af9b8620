import { isMember, scanSchema, type SchemaBlock, type SchemaStatement } from '@app/kit/server'

// Text is only ever inserted, in the file's own indentation and line endings.

/** A field's name, its type, and the rest. */
const FIELD = /^([\p{L}_][\p{L}\p{N}_]*)(\s+)([\p{L}_][\p{L}\p{N}_]*(?:\[\])?\??)(?:(\s+)(\S.*))?$/u

export function withNewBlock(
  text: string,
  { keyword, name, lines }: { keyword: string; name: string; lines: readonly string[] },
): string {
  const eol = lineEndOf(text)
  const indent = indentOf(
    text,
    scanSchema(text).blocks.flatMap(({ statements }) => statements),
  )
  const [members, attributes] = split(lines)
  const body = [...aligned(members), ...(attributes.length > 0 ? ['', ...attributes] : [])]
  const endedLines = /[\r\n]\s*$/.exec(text)?.[0].match(/\r\n?|\n/g)?.length ?? 0
  const block = [`${keyword} ${name} {`, ...body.map((line) => line && indent + line), '}', '']
  return text + eol.repeat(Math.max(0, 2 - endedLines)) + block.join(eol)
}

/** Puts fields after the block's last field, and attributes after all that it has. */
export function withLines(text: string, block: SchemaBlock, lines: readonly string[]): string {
  const eol = lineEndOf(text)
  const { statements } = block
  const everywhere = scanSchema(text).blocks.flatMap((it) => it.statements)
  const indent = indentOf(text, [...statements, ...everywhere])
  const [members, attributes] = split(lines)
  const lastMember = statements.findLast(isMember)
  const last = statements.at(-1)

  function insert(
    into: string,
    after: SchemaStatement | undefined,
    added: readonly string[],
  ): string {
    if (added.length === 0) return into
    const from = after?.end ?? block.bodyStart
    // Past the line's comment, but not past a `}` on the same line.
    const at = from + /^(?:[ \t]|\/\*[^]*?\*\/)*(?:\/\/.*)?/.exec(into.slice(from))![0].length
    const inserted = added.map((line) => eol + (line && indent + line)).join('')
    return into.slice(0, at) + inserted + (into[at] === '}' ? eol : '') + into.slice(at)
  }
  const gap = attributes.length > 0 && (!last || isMember(last)) ? [''] : []
  const neighbour = lastMember && text.slice(lastMember.start, lastMember.end)
  // The later place first, so that the earlier one stays where it is.
  return insert(
    insert(text, last, [...gap, ...attributes]),
    lastMember,
    aligned(members, neighbour),
  )
}

function split(lines: readonly string[]): [members: string[], attributes: string[]] {
  const isAttribute = (line: string): boolean => line.startsWith('@@')
  return [lines.filter((line) => !isAttribute(line)), lines.filter(isAttribute)]
}

/** Lines up types and attributes with one another, and with those of `neighbour` where they fit. */
function aligned(lines: readonly string[], neighbour = ''): string[] {
  const fields = lines.map((line) => FIELD.exec(line))
  const [, name = '', gap = '', type = '', secondGap = ''] = FIELD.exec(neighbour) ?? []
  const widest = (group: number, least: number): number =>
    Math.max(least - 1, ...fields.map((parts) => parts?.[group]!.length ?? 0))
  const nameWidth = widest(1, name.length + gap.length)
  const typeWidth = widest(3, type.length + secondGap.length)
  return fields.map((parts, at) =>
    parts
      ? `${parts[1]!.padEnd(nameWidth)} ${parts[3]!.padEnd(typeWidth)} ${parts[5] ?? ''}`.trimEnd()
      : lines[at]!,
  )
}

function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? '\n'
}

/** That of the first statement that has a line to itself. */
function indentOf(text: string, statements: readonly SchemaStatement[]): string {
  for (const { start } of statements) {
    const lineStart = Math.max(text.lastIndexOf('\n', start), text.lastIndexOf('\r', start)) + 1
    const before = text.slice(lineStart, start)
    if (before.trim() === '') return before
  }
  return '  '
}
