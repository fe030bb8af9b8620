import { createChannel } from '../events.js'

/**
 * An optimistic update. Hooks draw these over the cached data and never write them into it, so a
 * refetch cannot erase one, and undoing one cannot disturb another.
 */
export interface Overlay {
  readonly queryHash: string
  apply(data: unknown): unknown
  /** When its action succeeded, by `tick`. It stays until data asked for after that arrives. */
  confirmedAt?: number
}

const none: readonly Overlay[] = []
const byQuery = new Map<string, readonly Overlay[]>()

export const overlayChanges = createChannel()

export function overlaysOf(queryHash: string): readonly Overlay[] {
  return byQuery.get(queryHash) ?? none
}

export function addOverlay(overlay: Overlay): void {
  byQuery.set(overlay.queryHash, [...overlaysOf(overlay.queryHash), overlay])
  overlayChanges.emit()
}

export function dropOverlays(queryHash: string, matches: (overlay: Overlay) => boolean): void {
  const all = overlaysOf(queryHash)
  const kept = all.filter((overlay) => !matches(overlay))
  if (kept.length === all.length) return
  if (kept.length) byQuery.set(queryHash, kept)
  else byQuery.delete(queryHash)
  overlayChanges.emit()
}

/** Whether the query's data predates an optimistic update that has succeeded. */
export function hasConfirmed(queryHash: string): boolean {
  return overlaysOf(queryHash).some(({ confirmedAt }) => confirmedAt)
}

/** Drops the overlays whose actions had succeeded by the given tick. */
export function dropConfirmed(queryHash: string, before: number): void {
  dropOverlays(queryHash, ({ confirmedAt = Infinity }) => confirmedAt < before)
}

export function clearOverlays(): void {
  byQuery.clear()
  overlayChanges.emit()
}
