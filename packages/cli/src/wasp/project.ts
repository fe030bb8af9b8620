import { join } from 'node:path'
import { diffSchemas } from '@app/db/tools'
import { compileWasp, findWaspFile, WaspError, type CompiledWasp } from '@app/wasp'
import { writeIfChanged } from '../generate/generate.js'
import type { Project } from '../project/project.js'
import { printWarning } from '../terminal/output.js'
import { addCarryOver, needsCarryOver } from './carry-over.js'
import { formatNotes } from './notes.js'
import { waspPlugin } from './vite-plugin.js'

// `app dev` finds its project again at each reload, while its Vite plugins live on.
const latest = new Map<string, CompiledWasp>()

/** The project that a main.wasp or main.wasp.ts in `root` describes. It runs from what that compiles to. */
export function findWaspProject(root: string): Project | undefined {
  const specFile = findWaspFile(root)
  if (!specFile) return undefined
  const generated = (name: string) => join(root, '.app', 'wasp', name)
  const current = () => latest.get(root)

  /** The files in which the last run found mistakes. One may be new to the spec. */
  let faulty: string[] = []
  function compileSpec(file: string): CompiledWasp {
    try {
      return compileWasp(root, file)
    } catch (error) {
      if (error instanceof WaspError) faulty = error.diagnostics.map((it) => it.file)
      throw error
    }
  }

  const project: Project = {
    root,
    appFile: generated('app.ts'),
    routesFile: generated('routes.ts'),
    setupFile: generated('setup.ts'),
    schemaPath: generated('schema.prisma'),
    migrationsDir: join(root, 'migrations'),
    compiler: {
      get sources() {
        const parts = current()?.specFiles.filter((file) => file.endsWith('.wasp.ts')) ?? []
        return [...new Set([specFile, ...parts, 'schema.prisma'])].map((file) => join(root, file))
      },
      get alsoReads() {
        return [...(current()?.specFiles ?? []), ...faulty].map((file) => join(root, file))
      },
      get browserPaths() {
        // Those of the stand-ins that are for the server have `.server` in their names.
        return [generated('compat'), ...(current()?.served ?? []).map((file) => join(root, file))]
      },
      plugins: () => [waspPlugin(root, current)],
      async compile() {
        const compiled = compileSpec(specFile)
        for (const [file, text] of compiled.files) writeIfChanged(join(root, file), text)
        const notes = formatNotes(compiled.notes)
        if (notes && notes !== formatNotes(current()?.notes ?? [])) {
          printWarning(`These parts of the Wasp app need a look:\n${notes}`)
        }
        latest.set(root, compiled)
      },
      viteConfigFile() {
        const file = current()?.toolConfigs.vite
        return file && join(root, file)
      },
      whyNoTypecheck: () =>
        current()?.importsWasp
          ? 'the source imports from Wasp, whose types are not installed. `app import` converts it.'
          : undefined,
      async beforeMigrateDev() {
        if (!needsCarryOver(project.migrationsDir)) return
        await addCarryOver(project, await current()!.carryOver(diffSchemas))
      },
    },
  }
  return project
}
