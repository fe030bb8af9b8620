import { parentPort, workerData } from 'node:worker_threads'
import type { Pages } from '../app/contract.js'
import type { PrerenderJob, PrerenderMessage } from './prerender.js'

const { entryUrl, config, route } = workerData as PrerenderJob
const post = (message: PrerenderMessage): void => parentPort?.postMessage(message)
const modules: string[] = []
Object.assign(globalThis, { appModules: modules })
process.setSourceMapsEnabled(true)

const entry = (await import(entryUrl)) as { default: Awaited<ReturnType<Pages['loadRenderer']>> }
const renderer = entry.default(config)
const paths = await renderer.prerenderPaths(route)
// What has run so far is in the client's entry already, or only made the list.
modules.length = 0
for (const path of paths) {
  post({ begins: path })
  post({ path, content: await renderer.prerender(path), modules })
}
post({ isDone: true })
