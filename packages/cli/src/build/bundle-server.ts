import { rm } from 'node:fs/promises'
import { dirname, join, resolve } from 'node:path'
import type { Provider } from '@app/db'
import { build, type InlineConfig, type Plugin } from 'vite'
import type { AppInfo } from '../app/contract.js'
import { findPackage, isInNodeModules } from '../project/packages.js'
import { entryFile, relativePath, withSlashes } from '../project/paths.js'
import type { Project } from '../project/project.js'
import { printWarning } from '../terminal/output.js'
import { serverConfig } from '../vite/config.js'
import { createDependencies, whyNotInstallable } from './server-dependencies.js'
import { serverFiles } from './server-files.js'
import { findFrameworkDirs, serverPackages } from './server-packages.js'
import { sloppyCommonJs } from './server-sloppy.js'

export interface BuildInput {
  project: Project
  info: AppInfo
  schemaText: string
  provider: Provider
  clientEnv: Record<string, string>
}

export interface NodeBundle {
  /** It becomes `entry.js`. */
  entry: string
  outDir: string
  /** Where the bundle will be when it runs. Its source maps point to the project from there. */
  runsIn: string
  /** It runs only during the build, so it may use the project's own node_modules. */
  isTemporary?: boolean
  /** Its modules are written for Node, not for a browser, and must behave as Node would run them. */
  isServerCode?: boolean
  plugin: Plugin
  configure(overrides: InlineConfig): Promise<InlineConfig>
}

const otherDrivers: Record<Provider, string[]> = {
  sqlite: ['pg', '@prisma/adapter-pg'],
  postgresql: ['libsql', '@libsql/client', '@prisma/adapter-libsql'],
}

const firstVersionsOfBuild = new WeakMap<BuildInput, Map<string, string>>()

/** Writes `server/entry.js` and its chunks. Returns the versions of the packages left to install. */
export function bundleServer(input: BuildInput, outDir: string): Promise<Record<string, string>> {
  const { project, clientEnv } = input
  return bundleForNode(input, {
    entry: entryFile(project.root),
    outDir: join(outDir, 'server'),
    runsIn: join(project.root, 'dist', 'server'),
    isServerCode: true,
    plugin: withoutPages(project),
    configure: async (overrides) =>
      (await serverConfig({ project, command: 'build', clientEnv }, overrides)).config,
  })
}

/** Returns the versions of the packages that dist/ must install for this bundle. */
export async function bundleForNode(
  input: BuildInput,
  target: NodeBundle,
): Promise<Record<string, string>> {
  const { project, info } = input
  const { root } = project
  const framework = findFrameworkDirs(root)
  const unused = [...otherDrivers[input.provider], ...info.build.unusedModules]
  const installed = new Set(info.build.external)
  const firstVersions = firstVersionsOfBuild.get(input) ?? new Map<string, string>()
  firstVersionsOfBuild.set(input, firstVersions)

  // Only its code shows that a package cannot be bundled, so finding one means another round.
  for (;;) {
    const dependencies = createDependencies(root, firstVersions)
    const externalize = target.isTemporary ? undefined : dependencies.add
    const warnings = new Set<string>()
    const config = await target.configure({
      plugins: [
        serverPackages({ root, framework, unused, installed, externalize }),
        target.isServerCode && serverFiles({ root, framework, dependencies, warnings }),
        target.isServerCode && sloppyCommonJs(framework),
        target.plugin,
      ],
    })
    const external = Array.isArray(config.ssr?.external) ? config.ssr.external : []
    for (const name of external) installed.add(name)
    const known = installed.size
    await build({
      ...config,
      base: `${info.baseDir}/`,
      ssr: { ...config.ssr, target: 'node', noExternal: true, external: [] },
      build: buildOptions(root, target, config),
    }).catch((error: unknown) => {
      // The fault may lie in a package that the next round leaves out.
      if (installed.size === known) throw error
    })
    if (installed.size > known) {
      await rm(target.outDir, { recursive: true, force: true })
      continue
    }
    if (target.isTemporary) return {}

    // These may be loaded by a name that the bundler never sees.
    for (const name of [...external, ...info.build.external]) {
      const found = findPackage(name, root)
      if (found && !whyNotInstallable(root, name, found)) dependencies.add(name, found)
    }
    for (const warning of [...warnings].toSorted()) printWarning(warning)
    return dependencies.pinned
  }
}

function buildOptions(
  root: string,
  { entry, outDir, runsIn }: NodeBundle,
  config: InlineConfig,
): InlineConfig['build'] {
  const toRoot = relativePath(runsIn, root)
  return {
    ssr: true,
    outDir,
    target: 'node20.19',
    emptyOutDir: false,
    copyPublicDir: false,
    reportCompressedSize: false,
    minify: false,
    sourcemap: true,
    // A prerendered page must name its images as the client does.
    assetsInlineLimit: config.build?.assetsInlineLimit,
    rolldownOptions: {
      input: { entry },
      // Its comments would name this machine's folders.
      experimental: { attachDebugInfo: 'none' },
      checks: {
        eval: false,
        moduleLevelDirective: false,
        ineffectiveDynamicImport: false,
        pluginTimings: false,
      },
      output: {
        entryFileNames: '[name].js',
        chunkFileNames: '[name]-[hash].js',
        sourcemapExcludeSources: true,
        sourcemapPathTransform: (source, map) =>
          `${toRoot}/${sourceName(root, resolve(dirname(map), source))}`,
      },
    },
  }
}

/** The true path of a file of the project. Of any other, only what tells nothing of this machine. */
function sourceName(root: string, file: string): string {
  const path = relativePath(root, file)
  if (isInNodeModules(file)) return `node_modules/${path.split('node_modules/').at(-1)}`
  if (!path.startsWith('../')) return path
  const tail = path
    .split('/')
    .filter((part) => part !== '..')
    .slice(-4)
  return `node_modules/.linked/${tail.join('/')}`
}

/** The server needs the routes' paths, never their pages or what those import. */
function withoutPages({ routesFile = '' }: Project): Plugin {
  const id = '\0app-page'
  return {
    name: 'app:without-pages',
    enforce: 'pre',
    async resolveId(source, importer, options) {
      if (options.kind !== 'dynamic-import' || importer !== withSlashes(routesFile)) return
      const resolved = await this.resolve(source, importer, options)
      return resolved && /\.[jt]sx$/.test(resolved.id) ? id : resolved
    },
    load: (loaded) => (loaded === id ? 'export {}' : undefined),
  }
}
