import type { Note } from '../emit/conversion.js'

/** Without repeats, by file and line. */
export function sortNotes(notes: readonly Note[]): Note[] {
  const unique = new Map(notes.map((note) => [JSON.stringify(note), note]))
  return [...unique.values()].sort((a, b) => a.file.localeCompare(b.file, 'en') || a.line - b.line)
}
