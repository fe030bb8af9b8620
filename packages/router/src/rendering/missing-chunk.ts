import { createPath } from 'react-router-dom'
import type { RouterSetup } from './router-options.js'

// How Chromium and Firefox, Safari, and Vite's preloader word a file that could not be fetched.
const fetchFailure = /dynamically imported|module script|preload CSS/

/**
 * Awaits a component for a navigation. If a deploy has removed its file, the destination is loaded
 * as a new document. That cannot loop: a document's first load has no `destination`.
 */
export async function loadOrRecover(
  loading: Promise<void>,
  setup: RouterSetup,
  signal: AbortSignal,
): Promise<void> {
  try {
    await loading
  } catch (error) {
    const next = setup.destination?.()
    if (next && !signal.aborted && navigator.onLine && fetchFailure.test(String(error))) {
      // After Back or Forward the address is already right, and assigning it might only scroll.
      if (createPath(next) === createPath(location)) location.reload()
      else location.assign(location.origin + createPath(next))
      // The old page stays in view until the new document arrives.
      await new Promise(() => {})
    }
    throw error
  }
}
