import { once } from 'node:events'
import { writeFile } from 'node:fs/promises'
import { isAbsolute, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { Worker } from 'node:worker_threads'
import type { Plugin } from 'vite'
import type { BuildManifest } from '../app/contract.js'
import { describeFailure } from '../app/failure.js'
import { isInNodeModules } from '../project/packages.js'
import { AppError } from '../terminal/errors.js'
import type { ClientBundle } from './bundle-client.js'
import { bundleEntry, type BuildInput } from './bundle-server.js'

export interface PrerenderJob {
  entryUrl: string
  schemaText: string
  path: string
}

export interface PrerenderResult {
  html: string
  title: string
  /** The user's modules that ran. */
  moduleIds: string[]
}

const timeoutMilliseconds = 60_000

/** Renders from a bundle of its own, in which images and CSS modules have the client's names. */
export async function prerenderPages(
  input: BuildInput,
  client: ClientBundle,
  scratchDir: string,
): Promise<BuildManifest['prerendered']> {
  const { project, info, schemaText } = input
  const routes = info.routes.filter((route) => route.prerender)
  if (routes.length === 0) return {}
  await bundleEntry(input, {
    outDir: scratchDir,
    runsIn: scratchDir,
    plugin: recordModules,
    withClientPlugins: true,
    externalize: (_name, _found, resolve) => resolve(),
  })
  await writeFile(join(scratchDir, 'package.json'), '{ "type": "module" }')
  const entryUrl = pathToFileURL(join(scratchDir, 'entry.js')).href

  const pages: BuildManifest['prerendered'] = {}
  for (const { name, path } of routes) {
    const { html, title, moduleIds } = await render({ entryUrl, schemaText, path }).catch(
      (error: unknown) => {
        const { terminalText } = describeFailure(error, project.root)
        throw new AppError(
          `${name} (${path}) cannot be prerendered: ${terminalText}\n\nUse browser APIs only in effects and handlers, or remove \`prerender\` from the route.`,
        )
      },
    )
    pages[path] = { html, title, tags: client.tagsFor(moduleIds) }
  }
  return pages
}

/** Each page gets a fresh thread, so the modules that ran there are just the ones that it needs. */
async function render(job: PrerenderJob): Promise<PrerenderResult> {
  const worker = new Worker(new URL('./prerender-worker.js', import.meta.url), { workerData: job })
  try {
    return await Promise.race([
      once(worker, 'message').then(([result]) => result as PrerenderResult),
      once(worker, 'exit', { signal: AbortSignal.timeout(timeoutMilliseconds) })
        .catch((error: Error) => (error.name === 'AbortError' ? undefined : Promise.reject(error)))
        .then(() => Promise.reject(new AppError('it never finished rendering.'))),
    ])
  } finally {
    await worker.terminate()
  }
}

const recordModules: Plugin = {
  name: 'app:record-modules',
  enforce: 'post',
  transform(code, id) {
    if (!isAbsolute(id) || isInNodeModules(id) || !/\.(?:m?[jt]sx?|mdx)$/.test(id)) return
    // Added at the end, it moves nothing that the source map points at.
    return { code: `${code}\n;globalThis.appModuleIds.push(${JSON.stringify(id)})`, map: null }
  },
}
