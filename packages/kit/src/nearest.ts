/** Edits between two strings, where swapping neighbours counts as one. */
function distance(a: string, b: string): number {
  let older: number[] = []
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j)
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      const replace = previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1)
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      row[j] = Math.min(
        replace,
        previous[j]! + 1,
        row[j - 1]! + 1,
        isSwap ? older[j - 2]! + 1 : i + j,
      )
    }
    older = previous
    previous = row
  }
  return previous[b.length]!
}

/**
 * The candidate that `name` is most likely a misspelling of, if any is close.
 *
 * @example
 * nearest('Taks', ['Task', 'User']) // 'Task'
 */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > 100) return undefined
  let best: string | undefined
  let limit = Math.min(3, Math.max(1, Math.ceil(name.length / 3))) + 1
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= limit) continue
    const edits = distance(name.toLowerCase(), candidate.toLowerCase())
    if (edits < limit) [best, limit] = [candidate, edits]
  }
  return best
}

/** As `nearest`, or else a candidate that begins as `name` does: `timeout` for `timeoutSeconds`. */
export function likelyMeant(name: string, candidates: readonly string[]): string | undefined {
  const typed = name.toLowerCase()
  const isRelated = (it: string) => it.toLowerCase().startsWith(typed) || typed.startsWith(it)
  return nearest(name, candidates) ?? (name.length > 2 ? candidates.find(isRelated) : undefined)
}

/**
 * The fix for a name that is not among `candidates`.
 *
 * @example
 * suggest('Taks', ['Task', 'User']) // 'Did you mean `Task`?'
 */
export function suggest(name: string, candidates: readonly string[]): string {
  const match = nearest(name, candidates)
  if (match) return `Did you mean \`${match}\`?`
  return candidates.length > 0 ? `Use one of: ${candidates.join(', ')}.` : 'None is defined.'
}
