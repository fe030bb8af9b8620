import { isAbsolute } from 'node:path'
import { createServer, type DevEnvironment, type Plugin, type ResolvedConfig } from 'vite'
import { ModuleRunner, type ModuleRunnerTransport } from 'vite/module-runner'
import { frameworkPackages } from '../project/framework-packages.js'
import { isInNodeModules } from '../project/packages.js'
import { entryFile, fileOfModule, prismaDir, withSlashes } from '../project/paths.js'
import type { Project } from '../project/project.js'
import { serverConfig } from '../vite/config.js'
import { checkPrismaImport } from '../vite/entities-import.js'
import { checkRuntimeImport } from '../vite/runtime-guard.js'
import type { Entry } from './contract.js'
import { createEvaluator, createImportMeta } from './evaluator.js'
import { createFileStamps } from './file-stamps.js'
import { syntaxCheck } from './syntax-check.js'

/** Runs the user's server code in this process. Packages are left to Node, and load only once. */
export interface Loader {
  config: ResolvedConfig
  /** vite.config.ts and what it imports. A loader does not follow changes to them. */
  configFiles: string[]
  /** Runs all of the user's modules anew, as a restart would. */
  importEntry(): Promise<Entry>
  /** The file that an import means, if it is source code and not a built package. */
  resolveSource(specifier: string, importer: string): Promise<string | undefined>
  /** The loaded files that have changed since. */
  changedFiles(): string[]
  /** Forgets what was compiled from those files. `importEntry` does this too. */
  dropChanged(): void
  /** Call it when files come or go, which can change what an import or a glob means. */
  forgetResolutions(): void
  close(): Promise<void>
}

export async function createLoader(
  project: Project,
  clientEnv: Record<string, string>,
): Promise<Loader> {
  const stamps = createFileStamps()
  const tracker: Plugin = {
    name: 'app:loader',
    enforce: 'pre',
    // This server has no browser, and must not touch the dependency cache of the one that has.
    configEnvironment: {
      order: 'post',
      handler(_name, environment) {
        environment.optimizeDeps = { noDiscovery: true, include: [] }
        environment.dev = { ...environment.dev, warmup: [], preTransformRequests: false }
      },
    },
    load(id) {
      if (isAbsolute(id)) stamps.track(fileOfModule(id))
    },
  }
  const { config, files } = await serverConfig(
    { project, command: 'serve', clientEnv },
    {
      plugins: [tracker, syntaxCheck],
      server: { middlewareMode: true, hmr: false, ws: false },
      ssr: { external: frameworkPackages },
    },
  )
  const vite = await createServer({ ...config, server: { ...config.server, watch: null } })
  const environment = vite.environments.ssr
  const evaluator = createEvaluator()
  const runner = new ModuleRunner(
    {
      transport: guardedTransport(project.root, environment),
      hmr: false,
      createImportMeta,
      // Node's own support would read the source map of every package as it loads.
      sourcemapInterceptor: 'prepareStackTrace',
    },
    evaluator,
  )
  const prisma = `${withSlashes(prismaDir(project.root))}/`
  // The open database was made from Prisma's classes, so they stay until they are regenerated.
  let keepPrisma = true

  function dropChanged(): void {
    for (const file of stamps.takeChanged()) {
      environment.moduleGraph.onFileChange(file)
      if (file.startsWith(prisma)) keepPrisma = false
    }
  }

  return {
    config: vite.config,
    configFiles: files,
    changedFiles: stamps.changed,
    dropChanged,
    forgetResolutions: () => environment.moduleGraph.invalidateAll(),
    async resolveSource(specifier, importer) {
      const found = await environment.pluginContainer
        .resolveId(specifier, importer)
        .catch(() => null)
      const file = found && !found.external && isAbsolute(found.id) ? fileOfModule(found.id) : ''
      // JavaScript outside the project is a linked package's build, which has types of its own.
      const isOwn = file.startsWith(`${withSlashes(project.root)}/`)
      const isSource = (isOwn ? /\.m?[jt]sx?$/ : /\.m?tsx?$/).test(file)
      return isSource && !isInNodeModules(file) ? file : undefined
    },
    async importEntry() {
      dropChanged()
      evaluator.clearIntervals()
      for (const module of runner.evaluatedModules.idToModuleMap.values()) {
        if (keepPrisma && module.evaluated && module.file.startsWith(prisma)) continue
        runner.evaluatedModules.invalidateModule(module)
      }
      keepPrisma = true
      return (await runner.import<{ default: Entry }>(entryFile(project.root))).default
    },
    async close() {
      evaluator.clearIntervals()
      await runner.close()
      await vite.close()
    },
  }
}

/** No plugin sees the import of a package that is left to Node, so those are checked here. */
function guardedTransport(root: string, environment: DevEnvironment): ModuleRunnerTransport {
  return {
    invoke(payload) {
      if (payload.type === 'custom') {
        const { name, data } = payload.data as { name: string; data: [string, string?] }
        if (name === 'fetchModule') {
          checkRuntimeImport(root, data[0], data[1])
          checkPrismaImport(root, data[0], data[1])
        }
      }
      return environment.hot.handleInvoke(payload)
    },
  }
}
