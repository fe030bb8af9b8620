import type { Plugin } from 'vite'
import { withSlashes } from '../project/paths.js'
import type { Project } from '../project/project.js'

/** The entry's URL in development, and its name as the input of a build. */
export const browserEntryUrl = '/@app/client'
export const browserEntryId = '\0app-client'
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
}

export function usesDecimal(schemaText: string): boolean {
  return /^\s*\w+\s+Decimal\b/m.test(schemaText)
}

/** The packages that the entry imports. */
export function browserEntryPackages({ clientPlugins, hasDecimal }: BrowserFacts): string[] {
  const plugins = clientPlugins.map((plugin) => plugin.module)
  return [
    '@app/core/runtime',
    '@app/operations',
    ...plugins,
    ...(hasDecimal ? [decimalModule] : []),
  ]
}

/** Serves the module that calls `startClient`. It exists only in memory. */
export function browserEntry(project: Project, facts: BrowserFacts): Plugin {
  return {
    name: 'app:browser-entry',
    enforce: 'pre',
    resolveId: { filter: { id: /^\/@app\/client$/ }, handler: () => browserEntryId },
    load: {
      filter: { id: /app-client$/ },
      handler: (id) => (id === browserEntryId ? entryText(project, facts) : undefined),
    },
  }
}

function entryText({ routesFile, setupFile }: Project, facts: BrowserFacts): string {
  const from = (specifier: string) => `from ${JSON.stringify(withSlashes(specifier))}`
  const plugins = facts.clientPlugins.map(({ name, module }, index) => ({
    statement: `import plugin${index} ${from(module)}`,
    property: `${JSON.stringify(name)}: plugin${index}`,
  }))
  return `import { startClient } from "@app/core/runtime"
import { getQueryClient } from "@app/operations"
${facts.hasDecimal ? `import { Decimal } ${from(decimalModule)}` : 'const Decimal = undefined'}
${plugins.map((plugin) => plugin.statement).join('\n')}
${routesFile ? `import { routes } ${from(routesFile)}` : 'const routes = {}'}
${setupFile ? `import * as setupModule ${from(setupFile)}` : 'const setupModule = {}'}

// A setup file may be there for its side effects alone.
const { default: setup } = { ...setupModule }
startClient({ routes, setup, Decimal, plugins: { ${plugins.map((plugin) => plugin.property).join(', ')} } })
// Not returned: Vite would hold back its next message, such as an error, until every retry is over.
import.meta.hot?.on("${serverReloadEvent}", () => void getQueryClient().invalidateQueries())
import.meta.hot?.on("${connectedEvent}", () => dispatchEvent(new Event("${connectedEvent}")))
import.meta.hot?.send("${connectedEvent}")
`
}
