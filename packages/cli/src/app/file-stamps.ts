import { statSync } from 'node:fs'

export interface FileStamps {
  /** Call it before reading the file, so that an edit made meanwhile counts as a change. */
  track(file: string): void
  /** The files that were edited, created or removed since they were tracked. */
  changed(): string[]
  /** Like `changed`, but each change is reported only once. */
  takeChanged(): string[]
}

/** Watchers report late, twice or not at all. The files themselves are the judge of what changed. */
export function createFileStamps(): FileStamps {
  const stamps = new Map<string, string>()
  const changed = () =>
    [...stamps].filter(([file, stamp]) => stampOf(file) !== stamp).map(([file]) => file)
  return {
    track(file) {
      if (!stamps.has(file)) stamps.set(file, stampOf(file))
    },
    changed,
    takeChanged() {
      const files = changed()
      for (const file of files) stamps.set(file, stampOf(file))
      return files
    },
  }
}

function stampOf(file: string): string {
  try {
    const stats = statSync(file, { throwIfNoEntry: false })
    return stats ? `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}` : 'missing'
  } catch {
    return 'unreadable'
  }
}
