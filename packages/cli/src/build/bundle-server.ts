import { rm } from 'node:fs/promises'
import { dirname, join, resolve } from 'node:path'
import type { Provider } from '@app/db'
import { build, type InlineConfig, type Plugin } from 'vite'
import type { AppInfo } from '../app/contract.js'
import { isInNodeModules, type InstalledPackage } from '../project/packages.js'
import { entryFile, relativePath, withSlashes } from '../project/paths.js'
import type { Project } from '../project/project.js'
import { AppError } from '../terminal/errors.js'
import { serverConfig } from '../vite/config.js'
import { serverPackages, type PackageRules } from './server-packages.js'

export interface BuildInput {
  project: Project
  info: AppInfo
  schemaText: string
  provider: Provider
  clientEnv: Record<string, string>
}

interface BundleTarget {
  outDir: string
  /** Where the bundle will be when it runs. Its source maps point to the project from there. */
  runsIn: string
  plugin: Plugin
  externalize: PackageRules['externalize']
  /** Also bundles the browser half of each plugin, as `plugins/<name>.js`. */
  withClientPlugins?: boolean
}

const otherDrivers: Record<Provider, string[]> = {
  sqlite: ['pg', '@prisma/adapter-pg'],
  postgresql: ['libsql', '@libsql/client', '@prisma/adapter-libsql'],
}

/** Writes `server/entry.js` and its chunks. Returns the versions of the packages left to install. */
export async function bundleServer(
  input: BuildInput,
  outDir: string,
): Promise<Record<string, string>> {
  const dependencies: Record<string, string> = {}
  await bundleEntry(input, {
    outDir: join(outDir, 'server'),
    runsIn: join(input.project.root, 'dist', 'server'),
    plugin: withoutPages(input.project),
    async externalize(name, found) {
      const version = pinnedVersion(name, found)
      if ((dependencies[name] ??= version) === version) return undefined
      throw new AppError(
        `The server uses ${name} at both ${dependencies[name]} and ${version}, and dist/ can install only one. Run \`npm dedupe\`, or choose one with "overrides" in package.json.`,
      )
    },
  })
  return dependencies
}

/** Bundles `.app/entry.js` for Node. */
export async function bundleEntry(input: BuildInput, target: BundleTarget): Promise<void> {
  const { project, info, clientEnv } = input
  const { plugin, externalize } = target
  const unusedByPlugins = Object.values(info.plugins).flatMap(
    (facts) => (facts as { unusedModules?: string[] } | undefined)?.unusedModules ?? [],
  )
  const unused = [...otherDrivers[input.provider], ...unusedByPlugins]
  const installed = new Set<string>()

  // Only its code shows that a package cannot be bundled, so finding one means another round.
  for (;;) {
    const { config } = await serverConfig(
      { project, command: 'build', clientEnv },
      {
        plugins: [serverPackages({ root: project.root, unused, installed, externalize }), plugin],
        ssr: { resolve: { conditions: target.withClientPlugins ? ['client-runtime'] : [] } },
      },
    )
    if (Array.isArray(config.ssr?.external))
      config.ssr.external.forEach((name) => installed.add(name))
    const known = installed.size
    await build({
      ...config,
      base: `${info.baseDir}/`,
      ssr: { ...config.ssr, target: 'node', noExternal: true, external: [] },
      build: buildOptions(input, target, config),
    })
    if (installed.size === known) return
    await rm(target.outDir, { recursive: true })
  }
}

function buildOptions(
  { project: { root }, info }: BuildInput,
  { outDir, runsIn, withClientPlugins }: BundleTarget,
  config: InlineConfig,
): InlineConfig['build'] {
  const toRoot = relativePath(runsIn, root)
  const plugins = info.clientPlugins.map(({ name, module }) => [`plugins/${name}`, module])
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
      input: { entry: entryFile(root), ...(withClientPlugins && Object.fromEntries(plugins)) },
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
      if (options.kind !== 'dynamic-import') return
      // Only a build prerenders, and React 18 lacks the module that this one imports.
      if (source === '../pages/prerender.js' && importer?.includes('/core/dist/')) return id
      if (importer !== withSlashes(routesFile)) return
      const resolved = await this.resolve(source, importer, options)
      return resolved && /\.[jt]sx$/.test(resolved.id) ? id : resolved
    },
    load: (loaded) => (loaded === id ? 'export {}' : undefined),
  }
}

function pinnedVersion(name: string, { dir, manifest }: InstalledPackage): string {
  if (!isInNodeModules(dir) || !manifest.version) {
    throw new AppError(
      `${name} cannot be bundled, and dist/ cannot install it either, since it is linked from a folder. Install it from a registry.`,
    )
  }
  return manifest.name === name ? manifest.version : `npm:${manifest.name}@${manifest.version}`
}
