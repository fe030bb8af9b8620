import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { Worker } from 'node:worker_threads'
import type { BuildManifest, LoadedApp } from '../app/contract.js'
import { describeFailure } from '../app/failure.js'
import { withSlashes } from '../project/paths.js'
import { AppError, isAppError } from '../terminal/errors.js'
import type { ClientBundle } from './bundle-client.js'
import type { BuildInput } from './bundle-server.js'

type Prerendered = BuildManifest['prerendered']

export interface PrerenderJob {
  entryUrl: string
  config: ReturnType<LoadedApp['clientConfig']>
  route: string
}

export type PrerenderMessage =
  | { begins: string }
  /** `modules` are the user's that have run, from the project's root. */
  | { path: string; content: Omit<Prerendered[string], 'route' | 'tags'>; modules: string[] }
  | { isDone: true }

const timeoutMilliseconds = 60_000

/** Renders the routes marked `prerender`, with the renderer's bundle. */
export async function prerenderPages(
  { project: { root }, info }: BuildInput,
  entryFile: string,
  config: PrerenderJob['config'],
  tagsFor: ClientBundle['tagsFor'],
): Promise<Prerendered> {
  const entryUrl = pathToFileURL(entryFile).href
  const pages: Prerendered = {}
  for (const { name: route, path } of info.routes.filter(({ prerender }) => prerender)) {
    let current = path
    await inThread({ entryUrl, config, route }, (message) => {
      if ('begins' in message) current = message.begins
      if (!('content' in message)) return
      const moduleIds = message.modules.map((file) => withSlashes(join(root, file)))
      pages[message.path] = { ...message.content, route, tags: tagsFor(route, moduleIds) }
    }).catch((error: unknown) => {
      const { terminalText } = describeFailure(error, root)
      const advice = isAppError(error)
        ? ''
        : '\n\nUse browser APIs only in effects and handlers, or remove `prerender` from the route.'
      throw new AppError(`${route} (${current}) cannot be prerendered: ${terminalText}${advice}`)
    })
  }
  return pages
}

/** Each route gets a fresh thread, so the modules that ran there, `lazy()` ones too, are its own. */
async function inThread(
  job: PrerenderJob,
  onMessage: (message: PrerenderMessage) => void,
): Promise<void> {
  const worker = new Worker(new URL('./prerender-worker.js', import.meta.url), { workerData: job })
  let timer: NodeJS.Timeout | undefined
  try {
    await new Promise<void>((resolve, reject) => {
      const giveUp = () => reject(new AppError('it never finished rendering.'))
      timer = setTimeout(giveUp, timeoutMilliseconds)
      worker.on('error', reject).on('exit', giveUp)
      worker.on('message', (message: PrerenderMessage) => {
        timer?.refresh()
        onMessage(message)
        if ('isDone' in message) resolve()
      })
    })
  } finally {
    clearTimeout(timer)
    await worker.terminate()
  }
}
