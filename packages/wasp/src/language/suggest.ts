import { nearest, suggest as suggestAny } from '@app/kit'

/** "Did you mean ...?", or else the choices. With none, or too many to list, it gives `ifNone`. */
export function suggest(name: string, candidates: readonly string[], ifNone: string): string {
  const canList = candidates.length > 0 && candidates.length <= 16
  return canList || nearest(name, candidates) ? suggestAny(name, candidates) : ifNone
}
