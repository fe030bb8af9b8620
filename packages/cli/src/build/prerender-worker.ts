import { parentPort, workerData } from 'node:worker_threads'
import type { Entry } from '../app/contract.js'
import type { PrerenderJob, PrerenderResult } from './prerender.js'

const { entryUrl, schemaText, path } = workerData as PrerenderJob
const moduleIds: string[] = []
Object.assign(globalThis, { appModuleIds: moduleIds })
process.setSourceMapsEnabled(true)

const { default: entry } = (await import(entryUrl)) as { default: Entry }
const app = await entry.load(schemaText)
const plugins: Parameters<typeof app.prerender>[1] = {}
for (const { name } of app.info.clientPlugins) {
  plugins[name] = (await import(new URL(`plugins/${name}.js`, entryUrl).href)).default
}
// What has run so far is the server's, or is in the client's entry already.
moduleIds.length = 0
// A page finds no `process.env` in the browser, and must not write a secret into its HTML here.
process.env = { NODE_ENV: 'production' }
const page = await app.prerender(path, plugins).catch((error: Error) => {
  // The router wraps what the page threw, and only that has the user's line.
  throw error.cause instanceof Error ? error.cause : error
})
const result: PrerenderResult = { ...page, moduleIds }
parentPort?.postMessage(result)
