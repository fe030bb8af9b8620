import { existsSync, realpathSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { AppError } from '../terminal/errors.js'
import type { Project } from '../project/project.js'

const extensions = ['.ts', '.tsx', '.js', '.jsx', '.mts', '.mjs']
/** One file, or failing that a folder of them. */
const schemaNames = ['schema.prisma', 'schema']

/** Finds the project that `from` is in, looking no higher than the nearest package.json. */
export async function findProject(from = process.cwd()): Promise<Project> {
  // Vite names modules by their real paths, so the root must be one too.
  let root = realpathSync.native(from)
  // Until 0.12, a Wasp project had no package.json, and an app in a monorepo may have none.
  const has = (name: string) => existsSync(join(root, name))
  const isRoot = () =>
    has('package.json') || has('main.wasp') || (schemaNames.some(has) && findModule(root, 'app'))
  while (!isRoot() && dirname(root) !== root) root = dirname(root)

  const appFile = findModule(root, 'app')
  const fromWasp = appFile ? undefined : (await import('../wasp/project.js')).findWaspProject(root)
  if (fromWasp) return fromWasp
  if (!appFile) {
    throw new AppError(
      `${from} is not in an app: there is no app.ts or app.js beside a package.json.\n` +
        "Run this in your project's folder, or make a project with `app new <dir>`.",
    )
  }
  const schemaPath = join(root, schemaNames.find(has) ?? 'schema.prisma')
  if (!existsSync(schemaPath)) {
    throw new AppError(
      `${schemaPath} is missing. Create it, beginning with:\n` +
        '  datasource db {\n    provider = "sqlite"\n  }',
    )
  }
  const routesFile = findModule(root, 'src/routes')
  const setupFile = findModule(root, 'src/setup')
  return {
    root,
    appFile,
    routesFile,
    setupFile,
    schemaPath,
    migrationsDir: join(root, 'migrations'),
  }
}

/** The browser gets its routes from that one file, as app.ts never reaches it. */
export function checkRoutesFile({ routesFile }: Project, routes: readonly unknown[]): void {
  if (routesFile || routes.length === 0) return
  throw new AppError(
    'defineApp() has routes, but there is no src/routes.ts, which is where the browser finds them. Move them there:\n' +
      '  export const routes = defineRoutes({ … })',
  )
}

function findModule(root: string, name: string): string | undefined {
  return extensions.map((extension) => join(root, name + extension)).find(existsSync)
}
