import type { Plugin } from 'vite'

/** Where the parts of an app are. Every path is absolute. */
export interface Project {
  root: string
  /** Its default export is the result of `defineApp()`. */
  appFile: string
  /** Exports `routes`. An app with no pages needs none. */
  routesFile: string | undefined
  /** Its default export runs in the browser before the first render. */
  setupFile: string | undefined
  /** A file, or a folder of .prisma files. */
  schemaPath: string
  migrationsDir: string
  /** Set when the files above are compiled from another format. */
  compiler?: ProjectCompiler
}

export interface ProjectCompiler {
  /** What it reads. The browser never gets these files, and `app dev` recompiles when one changes. */
  sources: readonly string[]
  /** What the last `compile()` turned out to read. `app dev` follows these too, but may serve them. */
  alsoReads?: readonly string[]
  /** Writes the project's files, leaving unchanged ones alone. Runs before every generation. */
  compile(): Promise<void>
  /** Files and folders in `.app/` that the browser may load, beside the routes and setup files. */
  browserPaths?: readonly string[]
  /** Added to Vite on both sides, in development and in a build: import aliases, for example. */
  plugins?(): Plugin[]
  /** A Vite config to load in place of the project's own. */
  viteConfigFile?(): string | undefined
  /** Why `tsc` cannot check this project, if it cannot. */
  whyNoTypecheck?(): string | undefined
  /** Writes a migration that no comparison of schemas would arrive at, if one is due. */
  beforeMigrateDev?(): Promise<void>
}

/** The user's files from which all browser code is reached. */
export function browserRoots({ routesFile, setupFile }: Project): string[] {
  return [routesFile, setupFile].filter((file) => file !== undefined)
}
