// A schema folder is handled as one text, in which a comment starts each file. So snapshots, builds
// and plugins need know nothing of folders, and a line can still be traced to its file.

export interface SchemaPart {
  /** The path as messages show it. */
  file: string
  text: string
}

const HEADING = /^\/\/ <file (.+)>\n/m

export function joinParts(parts: readonly SchemaPart[]): string {
  return parts.map(({ file, text }) => `// <file ${file}>\n${text}\n`).join('')
}

export function splitParts({ file, text }: SchemaPart): SchemaPart[] {
  const [before, ...pieces] = text.split(HEADING)
  if (before !== '' || pieces.length === 0) return [{ file, text }]
  return pieces.flatMap((name, at) => (at % 2 === 0 ? { file: name, text: pieces[at + 1]! } : []))
}

/** Rewrites each `schema.prisma:<line>` in `message` to the file and line that it stands for. */
export function locateInSchema(message: string, schemaText: string): string {
  const parts = splitParts({ file: '', text: schemaText })
  if (!parts[0]!.file) return message
  return message.replace(/(?<![\w/])schema\.prisma:(\d+)/g, (whole, joinedLine: string) => {
    let line = Number(joinedLine) - 1
    for (const { file, text } of parts) {
      const length = text.split('\n').length
      if (line < length) return `${file}:${line}`
      line -= length
    }
    return whole
  })
}
