import type { Imported } from '../spec/shape.js'
import { array, call, commented, object, objectIfAny, quote, wrap, type Code } from './code.js'
import type { Conversion } from './conversion.js'
import { middlewareFnOf } from './error-handlers.js'
import { headOf, referrerTagOf } from './head.js'
import { bodyLimitOf, noteGlobalMiddleware, noteServerSetup } from './middleware.js'
import { writeModule, type ModuleWriter } from './module-writer.js'
import { capitalize } from '../script/names.js'
import { pathMiddlewareOf } from './namespaces.js'
import { clientsOfPrismaSetup } from './payloads.js'

/** `written` has the modules that the app turned out to need. */
export function emitApp(conversion: Conversion, written: ReadonlyMap<string, string>): string {
  const { layout, project } = conversion
  const { title, client, server } = project.spec.app
  const writer = writeModule(conversion, layout.app)
  const head = [...headOf(conversion).map(quote), ...referrerTagOf(project)]
  const one = (file: string, name: string) => written.has(file) && writer.use({ file }, name)
  const all = (file: string, name: string) =>
    written.has(file) && `{ ...${writer.useAll(file, name)} }`
  const user = (imported: Imported | undefined) => imported && writer.user(imported)

  const define = writer.use('@app/core', 'defineApp')
  const ours = {
    routes: one(layout.routes, 'routes'),
    operations: all(layout.operations, 'operations'),
    auth: one(layout.auth, 'auth'),
    emailSender: one(layout.email, 'emailSender'),
    apis: all(layout.apis, 'apis'),
    jobs: all(layout.jobs, 'jobs'),
    realtime: one(layout.realtime, 'realtime'),
  }
  const options = object({
    title: quote(title),
    head: head.length > 0 && array(head),
    baseDir: client?.baseDir !== undefined && client.baseDir !== '/' && quote(client.baseDir),
    ...ours,
    plugins: pluginsOf(conversion, writer),
    seeds: seedsOf(conversion, writer),
    env: user(server?.envValidationSchema),
    server: object({
      setup: user(server?.setupFn),
      middleware:
        server?.middlewareConfigFn && middlewareFnOf(conversion, writer, server.middlewareConfigFn),
      pathMiddleware: pathMiddlewareOf(conversion, writer),
      bodyLimit: bodyLimitOf(conversion),
      contentSecurityPolicy: commented(
        "Wasp's pages had no policy. Remove this once you know which other sites yours load from.",
        'false',
      ),
    }),
  })
  noteGlobalMiddleware(conversion)
  noteServerSetup(conversion)
  writer.add(wrap('export default ', call(define, options)))
  return writer.text()
}

function pluginsOf(conversion: Conversion, writer: ModuleWriter): Code | undefined {
  const { db } = conversion.project.spec.app
  if (!db?.prismaSetupFn) return undefined
  if (clientsOfPrismaSetup(conversion.project).length === 0) {
    const message = `\`${db.prismaSetupFn.name}\` is not run, since it does not call \`new PrismaClient()\` itself. Apply its extensions in a plugin's \`extendDb\`.`
    conversion.note(db.at('prismaSetupFn'), message)
    return undefined
  }
  const plugin = writer.use({ compat: 'prisma-setup.server' }, 'prismaSetup')
  return array([`${plugin}(${writer.user(db.prismaSetupFn)})`])
}

function seedsOf({ project, layout }: Conversion, writer: ModuleWriter): Code | undefined {
  const seeds = new Map<string, string>()
  for (const seed of project.spec.app.db?.seeds ?? []) {
    const name = seeds.has(seed.name)
      ? layout.moduleName(seed.file) + capitalize(seed.name)
      : seed.name
    seeds.set(name, writer.user(seed))
  }
  return objectIfAny([...seeds])
}
