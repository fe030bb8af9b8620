import type { Overlay, Runtime } from '../runtime.js'

const none: readonly Overlay[] = []

export function overlaysOf(runtime: Runtime, queryHash: string): readonly Overlay[] {
  return runtime.overlays.get(queryHash) ?? none
}

export function addOverlay(runtime: Runtime, overlay: Overlay): void {
  runtime.overlays.set(overlay.queryHash, [...overlaysOf(runtime, overlay.queryHash), overlay])
  runtime.overlayChanges.emit()
}

export function dropOverlays(
  runtime: Runtime,
  queryHash: string,
  matches: (overlay: Overlay) => boolean,
): void {
  const all = overlaysOf(runtime, queryHash)
  const kept = all.filter((overlay) => !matches(overlay))
  if (kept.length === all.length) return
  if (kept.length) runtime.overlays.set(queryHash, kept)
  else runtime.overlays.delete(queryHash)
  runtime.overlayChanges.emit()
}

/** Whether the query's data predates an optimistic update that has succeeded. */
export function hasConfirmed(runtime: Runtime, queryHash: string): boolean {
  return overlaysOf(runtime, queryHash).some(({ confirmedAt }) => confirmedAt)
}

/** Drops the overlays whose actions had succeeded by the given tick. */
export function dropConfirmed(runtime: Runtime, queryHash: string, before: number): void {
  dropOverlays(runtime, queryHash, ({ confirmedAt = Infinity }) => confirmedAt < before)
}

export function clearOverlays(runtime: Runtime): void {
  runtime.overlays.clear()
  runtime.overlayChanges.emit()
}
