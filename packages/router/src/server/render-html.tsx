import { randomUUID } from 'node:crypto'
import { PassThrough } from 'node:stream'
import { text } from 'node:stream/consumers'
import type { ReactNode } from 'react'
import { renderToPipeableStream, renderToString } from 'react-dom/server'

export interface HtmlOptions {
  /**
   * Runs after each pass. If that pass asked for data, it gives a promise of its arrival, and the
   * page is rendered again.
   */
  settle?(): Promise<unknown> | undefined
  /**
   * Sees what a component threw inside `<Suspense>`. Given a text back, React leaves that boundary
   * to the browser, where the text is the `digest` of a recoverable error. Otherwise the render fails.
   */
  excuse?(error: unknown): string | undefined
  signal?: AbortSignal
}

export interface Html {
  html: string
  /** The `<title>`, `<meta>` and `<link>` elements that React 19 lifts out of the page. */
  head: string
}

/** More than any honest chain of dependent queries needs. */
const maxPasses = 25
// React writes what it lifts ahead of the outermost element. No text of a page can guess this id.
const wrapperId = randomUUID()
const wrapperStart = `<div id="${wrapperId}">`
/** How React marks a Suspense boundary whose content it could not render. */
const unfinished = '<!--$!-->'

/**
 * Renders until a pass asks for no more data. The passes use `renderToString`, the cheapest of
 * React's renderers. It cannot wait for `lazy()` or `use()`, nor say what a boundary caught, so a
 * page that is left unfinished is rendered again as a stream.
 */
export async function renderHtml(page: ReactNode, options: HtmlOptions): Promise<Html> {
  const element = <div id={wrapperId}>{page}</div>
  for (let pass = 0; pass < maxPasses; pass++) {
    options.signal?.throwIfAborted()
    let output = attempt(element)
    let arrival = options.settle?.()
    if (!arrival && (output === undefined || output.includes(unfinished))) {
      output = await renderAsStream(element, options)
      arrival = options.settle?.()
    }
    if (!arrival) return split(output!)
    await arrival
  }
  throw new Error(
    `The page still asked for new data after ${maxPasses} renders. Do a query's arguments change each time, as \`new Date()\` does?`,
  )
}

function attempt(element: ReactNode): string | undefined {
  try {
    return renderToString(element)
  } catch {
    // It throws for a component that suspends, too. The stream tells that from a real error.
    return undefined
  }
}

function renderAsStream(element: ReactNode, { excuse, signal }: HtmlOptions): Promise<string> {
  let abort: () => void
  return new Promise<string>((resolve, reject) => {
    const stream = renderToPipeableStream(element, {
      // Otherwise React moves a large Suspense boundary into place with an inline script.
      progressiveChunkSize: Infinity,
      onError: (error) => excuse?.(error) ?? reject(error),
      onShellError: reject,
      onAllReady() {
        const sink = new PassThrough()
        text(sink).then(resolve, reject)
        stream.pipe(sink)
      },
    })
    abort = () => stream.abort(signal?.reason)
    signal?.addEventListener('abort', abort)
  }).finally(() => {
    signal?.removeEventListener('abort', abort)
    // After an error, the rest of the page would go on rendering.
    abort()
  })
}

function split(output: string): Html {
  const start = output.indexOf(wrapperStart)
  return {
    head: output.slice(0, start),
    html: output.slice(start + wrapperStart.length, output.lastIndexOf('</div>')),
  }
}
