import { loadServerEnv, readClientEnv } from '../env/load.js'
import { generate, generateContextTypes, generateTypes } from '../generate/generate.js'
import { checkRoutesFile } from './find-project.js'
import type { Project } from '../project/project.js'
import { AppError } from '../terminal/errors.js'
import type { Entry, LoadedApp } from './contract.js'
import { describeFailure } from './failure.js'
import { createLoader } from './loader.js'

export interface OpenApp {
  entry: Entry
  app: LoadedApp
  schemaText: string
  clientEnv: Record<string, string>
}

/**
 * Reads the env files, brings `.app/` up to date and loads the app, without starting it or
 * opening its database.
 *
 * @example
 * const seeds = await withApp(project, ({ app }) => app.info.seeds)
 */
export async function withApp<T>(
  project: Project,
  work: (opened: OpenApp) => T | Promise<T>,
): Promise<T> {
  loadServerEnv(project.root)
  // Left unset, Vite would make it `development`.
  process.env.NODE_ENV ??= 'production'
  const clientEnv = readClientEnv(project.root)
  const explain = (error: unknown): never => {
    throw new AppError(describeFailure(error, project.root).terminalText, { cause: error })
  }
  const schemaText = await generate(project)
  const loader = await createLoader(project, clientEnv).catch(explain)
  try {
    const entry = await loader.importEntry().catch(explain)
    const app = await entry.load(schemaText).catch(explain)
    checkRoutesFile(project, app.info.routes)
    generateTypes(project, app.info.user, await generateContextTypes(project, loader.resolveSource))
    return await work({ entry, app, schemaText, clientEnv })
  } finally {
    await loader.close()
  }
}
