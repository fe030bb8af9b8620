/** The candidate that `name` is most likely a typo of. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined
  let limit = Math.max(1, Math.floor(name.length / 3)) + 1
  if (name.length > 100) return undefined
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= limit) continue
    const edits = distance(name.toLowerCase(), candidate.toLowerCase())
    if (edits < limit) [best, limit] = [candidate, edits]
  }
  return best
}

/** "Did you mean ...?", or else the choices. */
export function suggest(name: string, candidates: readonly string[], ifNone: string): string {
  const match = nearest(name, candidates)
  if (match) return `Did you mean \`${match}\`?`
  if (candidates.length === 0 || candidates.length > 16) return ifNone
  return `Use one of: ${candidates.join(', ')}.`
}

/** Edits between two words, a swap of neighbours counting as one. */
function distance(a: string, b: string): number {
  let older: number[] = []
  let above = Array.from({ length: b.length + 1 }, (_, index) => index)
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      row[j] = Math.min(
        above[j]! + 1,
        row[j - 1]! + 1,
        above[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? older[j - 2]! + 1 : Infinity,
      )
    }
    ;[older, above] = [above, row]
  }
  return above[b.length]!
}
