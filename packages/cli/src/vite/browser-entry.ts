import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Plugin } from 'vite'
import { withSlashes } from '../project/paths.js'
import type { Project } from '../project/project.js'

/** The entry's URL in development, and its name as the input of a build. */
export const browserEntryUrl = '/@app/client'
export const browserEntryId = '\0app-client'
/** The same for the module that renders pages on the server. */
export const renderEntryUrl = '/@app/render'
export const renderEntryId = '\0app-render'
/** Sent over Vite's socket after the server's code has reloaded. */
export const serverReloadEvent = 'app:server-reload'
/** Sent over that socket and back, then given to `window`: from here on the tab misses no message. */
export const connectedEvent = 'app:connected'

const decimalModule = '@prisma/client/runtime/index-browser'

/** What the browser's half of an app depends on, beyond its files. */
export interface BrowserFacts {
  baseDir: string
  clientPlugins: readonly { name: string; module: string }[]
  hasDecimal: boolean
  hasServerRendering: boolean
}

/** As much of the loaded app's description as is needed here. */
interface AppInfo extends Pick<BrowserFacts, 'baseDir' | 'clientPlugins'> {
  pages: { byRoute: Record<string, { ssr: string }> }
}

export function browserFacts({ root }: Project, info: AppInfo, schemaText: string): BrowserFacts {
  // A plugin names its browser code by a package, by a path from the project's root, or by a URL.
  const locate = (module: string): string => {
    if (module.startsWith('file:')) return withSlashes(fileURLToPath(module))
    return module.startsWith('.') ? withSlashes(resolve(root, module)) : module
  }
  return {
    baseDir: info.baseDir,
    clientPlugins: info.clientPlugins.map(({ name, module }) => ({ name, module: locate(module) })),
    hasDecimal: /^\s*\w+\s+Decimal\b/m.test(schemaText),
    hasServerRendering: Object.values(info.pages.byRoute).some(({ ssr }) => ssr !== 'off'),
  }
}

/** The packages and the plugins' files that the entry imports. */
export function browserEntryPackages({ clientPlugins, hasDecimal }: BrowserFacts): string[] {
  const plugins = clientPlugins.map((plugin) => plugin.module)
  return [
    '@app/core/runtime',
    '@app/operations',
    ...plugins,
    ...(hasDecimal ? [decimalModule] : []),
  ]
}

/** Serves the modules that call `startClient` and `createRenderer`. They exist only in memory. */
export function browserEntry(project: Project, facts: BrowserFacts): Plugin {
  return {
    name: 'app:browser-entry',
    enforce: 'pre',
    resolveId: {
      filter: { id: /^\/@app\/(?:client|render)$/ },
      handler(url) {
        if (url === browserEntryUrl) return browserEntryId
        return this.environment.config.consumer === 'server' ? renderEntryId : undefined
      },
    },
    load: {
      filter: { id: /app-(?:client|render)$/ },
      handler(id) {
        if (id === browserEntryId) return entryText(project, facts)
        return id === renderEntryId ? renderEntryText(project, facts) : undefined
      },
    },
  }
}

const from = (specifier: string) => `from ${JSON.stringify(withSlashes(specifier))}`

/** Declares `Decimal`, `routes` and `plugins`. */
function partsText({ routesFile }: Project, { clientPlugins, hasDecimal }: BrowserFacts): string {
  const plugins = clientPlugins.map(({ name }, index) => `${JSON.stringify(name)}: plugin${index}`)
  return `${hasDecimal ? `import { Decimal } ${from(decimalModule)}` : 'const Decimal = undefined'}
${clientPlugins.map(({ module }, index) => `import plugin${index} ${from(module)}`).join('\n')}
${routesFile ? `import { routes } ${from(routesFile)}` : 'const routes = {}'}
const plugins = { ${plugins.join(', ')} }`
}

function renderEntryText(project: Project, facts: BrowserFacts): string {
  return `import { createRenderer } from "@app/core/runtime"
${partsText(project, facts)}
export default createRenderer({ routes, Decimal, plugins })
`
}

function entryText(project: Project, facts: BrowserFacts): string {
  const { setupFile } = project
  const resume = facts.hasServerRendering ? ', resumePage' : ''
  return `import { startClient${resume} } from "@app/core/runtime"
import { getQueryClient } from "@app/operations"
${partsText(project, facts)}
${setupFile ? `import * as setupModule ${from(setupFile)}` : 'const setupModule = {}'}

// A setup file may be there for its side effects alone.
const { default: setup } = { ...setupModule }
startClient({ routes, setup, Decimal, plugins }${resume})
// Not returned: Vite would hold back its next message, such as an error, until every retry is over.
import.meta.hot?.on("${serverReloadEvent}", () => void getQueryClient().invalidateQueries())
import.meta.hot?.on("${connectedEvent}", () => dispatchEvent(new Event("${connectedEvent}")))
import.meta.hot?.send("${connectedEvent}")
`
}
