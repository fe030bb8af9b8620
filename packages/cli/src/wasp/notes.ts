import type { Note } from '@app/wasp'

/** One line for each note, starting with a place that terminals and editors make a link. */
export function formatNotes(notes: readonly Note[]): string {
  return notes.map(({ file, line, message }) => `  ${file}:${line}  ${message}`).join('\n')
}
