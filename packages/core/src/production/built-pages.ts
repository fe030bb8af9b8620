import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { BuildManifest, Pages } from '../pages/contract.js'
import type { StartRenderer } from '../render/contract.js'
import { createStaticAssets } from './static-assets.js'

/** The client that `app build` wrote to `dir`. */
export async function readPages(dir: string, baseDir: string): Promise<Pages> {
  const manifest = JSON.parse(await readFile(join(dir, 'manifest.json'), 'utf8')) as BuildManifest
  const clientDir = join(dir, 'client')
  const rendererUrl = pathToFileURL(join(dir, 'render', 'entry.js')).href
  let renderer: Promise<StartRenderer> | undefined
  const importRenderer = async () =>
    ((await import(/* @vite-ignore */ rendererUrl)) as { default: StartRenderer }).default
  return {
    ...manifest,
    ...createStaticAssets(clientDir, baseDir, manifest.hashedFiles),
    clientDir,
    loadRenderer: () => (renderer ??= importRenderer()),
  }
}
