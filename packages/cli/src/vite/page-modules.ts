/**
 * The specifiers in a route's `() => import('./page')`, read from the function as Vite's module
 * runner has it. A function that leaves the import to another gives none.
 */
export function specifiersIn(importers: readonly string[]): string[] {
  const dynamicImport = /__vite_ssr_dynamic_import__\(\s*("(?:[^"\\]|\\.)*"|'[^'\\]*')\s*[,)]/g
  return importers.flatMap((source) =>
    [...source.matchAll(dynamicImport)].map(([, text]) =>
      text!.startsWith('"') ? (JSON.parse(text!) as string) : text!.slice(1, -1),
    ),
  )
}
