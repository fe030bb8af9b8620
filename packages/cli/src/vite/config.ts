import {
  defaultClientConditions,
  defaultServerConditions,
  loadConfigFromFile,
  mergeConfig,
  type ConfigEnv,
  type InlineConfig,
  type Plugin,
  type PluginOption,
  type SSROptions,
  type UserConfig,
} from 'vite'
import { frameworkPackages } from '../project/framework-packages.js'
import { findPackage } from '../project/packages.js'
import type { Project } from '../project/project.js'
import { browserEntry, type BrowserFacts } from './browser-entry.js'
import { entitiesImport } from './entities-import.js'
import { oneRouter } from './one-router.js'
import { runtimeGuard } from './runtime-guard.js'
import { serverOnlyGuard } from './server-only-guard.js'

/** These keep state in their modules or in React context, so a second copy would not work. */
const singletons = ['react', 'react-dom', 'react-router-dom', '@tanstack/react-query']

export interface ConfigOptions {
  project: Project
  command: ConfigEnv['command']
  clientEnv: Record<string, string>
}

/** The configuration for server code, and the files that it was read from. */
export async function serverConfig(
  options: ConfigOptions,
  overrides: InlineConfig,
): Promise<{ config: InlineConfig; files: string[] }> {
  const { user, files } = await readUserConfig(options, true)
  const config = combine(options, user, {
    // A tsconfig.json may say `"jsx": "preserve"`, which Node cannot run.
    oxc: { jsx: { runtime: 'automatic' } },
    ssr: { resolve: nodeConditions(user, 'server-runtime') },
  })
  return { config: mergeConfig(config, overrides), files }
}

/** The configuration for browser code. Its `ssr` environment is that code in Node, rendering pages. */
export async function browserConfig(
  options: ConfigOptions & { facts: BrowserFacts },
  overrides: InlineConfig,
): Promise<InlineConfig> {
  const { project, facts } = options
  const { user } = await readUserConfig(options, Boolean(overrides.build?.ssr))
  // Two copies of React's plugin would each add fast refresh to every module.
  const hasReact = (await pluginNames(user.plugins)).some((name) => name.startsWith('vite:react'))
  const react = hasReact ? [] : (await import('@vitejs/plugin-react')).default()
  const guards = () => [runtimeGuard(project.root), serverOnlyGuard(project)]
  const config = combine(options, user, {
    base: `${facts.baseDir}/`,
    plugins: [browserEntry(project, facts), oneRouter(project.root, options.command), react],
    optimizeDeps: { rolldownOptions: { plugins: [oneRouter(project.root, options.command)] } },
    ssr: { resolve: nodeConditions(user, 'render-runtime', 'client-runtime') },
    // A page finds no `process.env` in the browser, and must not write a secret into its HTML.
    environments: { ssr: { keepProcessEnv: false } },
    worker: { plugins: () => [guards(), project.compiler?.plugins?.()] },
    resolve: {
      conditions: ['client-runtime', ...(user.resolve?.conditions ? [] : defaultClientConditions)],
    },
  })
  // First, so that no other plugin can resolve an import past it.
  config.plugins?.unshift(serverOnlyGuard(project))
  return mergeConfig(config, overrides)
}

/** Adds export conditions to the user's, or else to Vite's defaults. */
function nodeConditions(user: UserConfig, ...own: string[]): SSROptions['resolve'] {
  const { conditions, externalConditions } = user.ssr?.resolve ?? {}
  return {
    conditions: [...own, ...(conditions ? [] : defaultServerConditions)],
    externalConditions: [...own, ...(externalConditions ? [] : ['node', 'module-sync'])],
  }
}

/** The user's settings go over our defaults, and under what the framework depends on. */
function combine(options: ConfigOptions, user: UserConfig, side: InlineConfig): InlineConfig {
  const { root, compiler } = options.project
  const defaults: InlineConfig = {
    logLevel: 'warn',
    resolve: {
      tsconfigPaths: true,
      dedupe: [...singletons, ...frameworkPackages].filter((name) => findPackage(name, root)),
    },
    plugins: [
      runtimeGuard(root),
      entitiesImport(root),
      clientEnv(options.clientEnv),
      compiler?.plugins?.(),
    ],
  }
  return {
    ...mergeConfig(mergeConfig(defaults, user), side),
    root,
    mode: modeOf(options),
    configFile: false,
    appType: 'custom',
    clearScreen: false,
    envDir: false,
    envPrefix: 'REACT_APP_',
  }
}

const modeOf = ({ command }: ConfigOptions) => (command === 'build' ? 'production' : 'development')

/** Reads the file anew each time, as a plugin instance cannot serve two Vite servers or builds. */
async function readUserConfig(
  options: ConfigOptions,
  isSsrBuild: boolean,
): Promise<{ user: UserConfig; files: string[] }> {
  const env = { command: options.command, mode: modeOf(options), isSsrBuild }
  const loaded = await loadConfigFromFile(
    env,
    options.project.compiler?.viteConfigFile?.(),
    options.project.root,
    'silent',
  )
  return { user: loaded?.config ?? {}, files: loaded ? [loaded.path, ...loaded.dependencies] : [] }
}

async function pluginNames(option: PluginOption): Promise<string[]> {
  const plugin = await option
  if (Array.isArray(plugin)) return (await Promise.all(plugin.map(pluginNames))).flat()
  return plugin ? [plugin.name] : []
}

/** Vite fills `import.meta.env` from `process.env`, which by now holds `.env.server` too. */
function clientEnv(variables: Record<string, string>): Plugin {
  return {
    name: 'app:client-env',
    enforce: 'pre',
    configResolved({ env }) {
      const own = ['BASE_URL', 'MODE', 'DEV', 'PROD']
      for (const name of Object.keys(env)) if (!own.includes(name)) delete env[name]
      Object.assign(env, variables)
    },
  }
}
