import type { Files } from './files.js'
import { packageOf } from './specifier.js'

/** These either never touch React, or are replaced by versions that run on 19. */
const unaffected =
  /^(@?wasp(\/.*)?|react(-dom|-router(-dom)?|-hook-form)?|@tanstack\/react-query|@prisma\/client|axios|zod)$/

/**
 * Wasp moved to React 19 in 0.20. Libraries from before then call `findDOMNode` or rely on
 * `defaultProps`, which 19 removed, so an older app that may depend on either stays on 18.
 */
export function reactVersionOf(
  version: number,
  files: Files,
  inBrowser: readonly string[],
): 18 | 19 {
  if (version >= 20) return 19
  const mayBreak = inBrowser.some((file) => {
    const script = files.script(file)
    if (!script) return false
    return (
      /\b(defaultProps|findDOMNode)\b/.test(script.text) ||
      script.requests.some(({ specifier }) => !unaffected.test(packageOf(specifier) ?? 'react'))
    )
  })
  return mayBreak ? 18 : 19
}
