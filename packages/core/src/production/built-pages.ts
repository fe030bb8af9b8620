import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { BuildManifest, Pages } from '../runtime/contract.js'
import { createStaticAssets } from './static-assets.js'

/** The client that `app build` wrote to `dir`. */
export async function readPages(dir: string, baseDir: string): Promise<Pages> {
  const manifest = JSON.parse(await readFile(join(dir, 'manifest.json'), 'utf8')) as BuildManifest
  return {
    ...manifest,
    assets: createStaticAssets(join(dir, 'client'), baseDir, manifest.hashedFiles),
  }
}
