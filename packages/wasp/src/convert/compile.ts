import { posix } from 'node:path'
import { carryOver, type CarryOver, type DiffSchemas } from '../database/migration.js'
import { sortNotes, startConversion, type Conversion, type Note } from '../emit/conversion.js'
import { emitProject } from '../emit/emit-project.js'
import { generatedFolder, isServedFromServerFolder, layOutInPlace } from '../emit/layout.js'
import { WaspError } from '../language/diagnostic.js'
import { readProject } from '../project/read-project.js'
import { readScript } from '../script/script.js'
import { waspPathOf } from '../script/specifier.js'
import { isTypeScript } from '../script/syntax-tree.js'
import { rewriteScript } from '../rewrite/rewrite-script.js'
import { emitBundlerTsconfig } from './tool-files.js'

/** A spec, compiled to run where it is. Paths are from the project's root, with `/`. */
export interface CompiledWasp {
  /** The text of each file to write. All are in `.app/wasp/`. */
  files: ReadonlyMap<string, string>
  notes: Note[]
  /** The files that the spec is made of. A TypeScript spec may import some of the app's own. */
  specFiles: string[]
  /** True while some of the user's source imports from Wasp, which only `transform` can resolve. */
  importsWasp: boolean
  /** The files in src/server/ that the browser loaded under Wasp, and so must still be served. */
  served: string[]
  /** The project's Vite and PostCSS configs, where they had to be rewritten to load without Wasp. */
  toolConfigs: { vite?: string; postcss?: string }
  /** Converts one of the user's scripts as it is loaded. `hasJsx` marks JSX in a `.js` file. */
  transform(file: string, text: string): { code: string; map(): string | null; hasJsx: boolean }
  carryOver(diffSchemas: DiffSchemas): Promise<CarryOver>
}

/**
 * Compiles a spec to `defineApp()` and `defineRoutes()` calls. It writes nothing. A TypeScript
 * spec is run, in a process of its own.
 *
 * @throws {WaspError} with every mistake in the spec.
 * @example
 * const { files } = compileWasp(root, 'main.wasp')
 */
export function compileWasp(root: string, specFile: string): CompiledWasp {
  const project = readProject(root, specFile)
  if (project.diagnostics.length > 0) throw new WaspError(project.diagnostics)
  const layout = layOutInPlace(project)
  const conversion = startConversion(project, layout)

  const scripts = project.files.list
    .filter((file) => project.inBrowser(file) || project.onServer(file))
    .filter((file) => !file.endsWith('.wasp.ts'))
    .flatMap((file) => project.files.script(file) ?? [])
  for (const script of scripts) rewriteScript(conversion, script)
  const files = emitProject(conversion)
  // Wasp's own tsconfig.json files lead into .wasp/, so the bundler is given this one.
  files.set(`${generatedFolder}/tsconfig.json`, emitBundlerTsconfig(project))
  const toolConfigs = copyToolConfigs(conversion, files)

  return {
    files,
    toolConfigs,
    specFiles: project.specFiles,
    served: project.files.list.filter((file) => isServedFromServerFolder(project, file)),
    notes: sortNotes(conversion.notes),
    importsWasp: scripts.some(({ requests }) =>
      requests.some((it) => waspPathOf(it.specifier) !== undefined),
    ),
    carryOver: (diffSchemas) => carryOver(project, diffSchemas),
    transform(file, text) {
      const known = scripts.find((script) => script.file === file && script.text === text)
      const script = known ?? readScript(file, text)
      const result = rewriteScript(startConversion(project, layout), script)
      return {
        code: result?.code ?? text,
        map: () => result?.map().toString() ?? null,
        hasJsx: script.hasJsx && !isTypeScript(file) && !file.endsWith('x'),
      }
    },
  }
}

/** Node loads these itself, where no transform reaches, so it is pointed to rewritten copies. */
function copyToolConfigs(
  conversion: Conversion,
  files: Map<string, string>,
): CompiledWasp['toolConfigs'] {
  const { project, layout } = conversion
  function copy(pattern: RegExp): string | undefined {
    const script = project.files.script(project.files.list.find((file) => pattern.test(file)) ?? '')
    if (!script) return undefined
    const needsCopy =
      script.file.includes('/') || script.requests.some((it) => waspPathOf(it.specifier))
    if (!needsCopy) return undefined
    const place = `${generatedFolder}/${posix.basename(script.file)}`
    const moved = {
      ...conversion,
      layout: { ...layout, place: (file: string) => (file === script.file ? place : file) },
    }
    files.set(place, rewriteScript(moved, script)?.code ?? script.text)
    return place
  }

  const vite = copy(/^(src\/client\/)?vite\.config\.m?[jt]s$/)
  const tailwind = copy(/^tailwind\.config\.[cm]?[jt]s$/)
  const postcss = tailwind && `${generatedFolder}/postcss.config.cjs`
  if (postcss) {
    const plugins = `{ tailwindcss: { config: ${JSON.stringify(tailwind)} }, autoprefixer: {} }`
    files.set(postcss, `module.exports = { plugins: ${plugins} }\n`)
  }
  return { ...(vite && { vite }), ...(postcss && { postcss }) }
}
