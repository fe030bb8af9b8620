import { likelyMeant } from '@app/kit'

/** `' Did you mean "build"?'` when a candidate is a plausible reading of `name`, else `''`. */
export function didYouMean(name: string, candidates: readonly string[]): string {
  const match = likelyMeant(name, candidates)
  return match ? ` Did you mean "${match}"?` : ''
}
