/** `' Did you mean "build"?'` when a candidate is a plausible reading of `name`, else `''`. */
export function didYouMean(name: string, candidates: readonly string[]): string {
  const typed = name.toLowerCase().slice(0, 100)
  const [best] = candidates
    .map((candidate) => ({ candidate, cost: distance(typed, candidate.toLowerCase()) }))
    .filter(
      ({ candidate, cost }) =>
        cost <= Math.max(1, Math.floor(candidate.length / 3)) ||
        (typed.length > 2 && (candidate.startsWith(typed) || typed.startsWith(candidate))),
    )
    .sort((a, b) => a.cost - b.cost)
  return best ? ` Did you mean "${best.candidate}"?` : ''
}

/** Edit distance in which swapping two neighbours counts as one edit. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)]
  const at = (i: number, j: number) => rows[i]?.[j] ?? Infinity
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    rows.push(row)
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      row[j] = Math.min(
        at(i - 1, j) + 1,
        at(i, j - 1) + 1,
        at(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? at(i - 2, j - 2) + 1 : Infinity,
      )
    }
  }
  return at(a.length, b.length)
}
