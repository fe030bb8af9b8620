import type { Script } from '../script/script.js'
import { packageOf } from '../script/specifier.js'

/** What the pages' code needs of the React and the bundler under it. */
export interface Libraries {
  /** Whether the pages import a library that we know nothing of. */
  hasLibraries: boolean
  /** Whether such a library was bundled by something older than Vite 8, which came with Wasp 0.25. */
  needsOldInterop: boolean
  /** The version of React that the converted app runs on. */
  react: 18 | 19
}

const known =
  /^(@?wasp(\/.*)?|react(-dom|-router(-dom)?|-hook-form)?|@tanstack\/react-query|@prisma\/client|axios|zod)$/

/**
 * Wasp moved to React 19 in 0.20. Libraries from before then call `findDOMNode` or rely on
 * `defaultProps`, which 19 removed, so an older app that may depend on either stays on 18.
 */
export function findLibraries(version: number, pages: readonly Script[]): Libraries {
  const hasLibraries = pages.some(({ requests }) =>
    requests.some(({ specifier }) => !known.test(packageOf(specifier) ?? 'react')),
  )
  const mayBreak =
    hasLibraries || pages.some(({ text }) => /\b(defaultProps|findDOMNode)\b/.test(text))
  const needsOldInterop = hasLibraries && version < 25
  return { hasLibraries, needsOldInterop, react: version < 20 && mayBreak ? 18 : 19 }
}
