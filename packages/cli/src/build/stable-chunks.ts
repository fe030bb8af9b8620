import type { Plugin, Rolldown } from 'vite'
import { isInNodeModules } from '../project/packages.js'
import { withSlashes } from '../project/paths.js'
import { browserEntryId } from '../vite/browser-entry.js'

const chunkSettings = ['codeSplitting', 'advancedChunks', 'manualChunks', 'inlineDynamicImports']

/**
 * The entry names every page's file, so it is renamed by any edit. If it also held React and the
 * rest, each page would import it and be renamed with it. So all that the entry needs goes in a chunk
 * of its own, except the modules that name the pages. Chunk settings of the user's are left alone.
 */
export function stableChunks(root: string): Plugin {
  let naming = new Set<string>()
  return {
    name: 'app:stable-chunks',
    buildEnd() {
      naming = findNaming(this, `${withSlashes(root)}/`)
    },
    outputOptions(output) {
      if (chunkSettings.some((key) => Reflect.get(output, key) !== undefined)) return undefined
      const test = (id: string) => !naming.has(id)
      return {
        ...output,
        codeSplitting: { groups: [{ name: 'shared', test, tags: ['$initial'] }] },
      }
    },
  }
}

/** The entry, the modules of the app that it loads and that hold an `import()`, and their importers. */
function findNaming(
  graph: Pick<Rolldown.PluginContext, 'getModuleInfo'>,
  dir: string,
): Set<string> {
  const initial = new Set([browserEntryId])
  for (const id of initial) graph.getModuleInfo(id)?.importedIds.forEach((it) => initial.add(it))
  const isOwn = (id: string) => id.startsWith(dir) && !isInNodeModules(id)
  const found = new Set(
    [...initial].filter(
      (id) => isOwn(id) && graph.getModuleInfo(id)?.dynamicallyImportedIds.length,
    ),
  )
  for (const id of found) graph.getModuleInfo(id)?.importers.forEach((it) => found.add(it))
  return found.add(browserEntryId)
}
