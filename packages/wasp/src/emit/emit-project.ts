import { readdirSync, readFileSync } from 'node:fs'
import { userModelOf, withAuthModels } from '../database/auth-schema.js'
import type { WaspProject } from '../project/read-project.js'
import { idOf, printBlocks } from '../schema/psl.js'
import { parseScript } from '../script/syntax-tree.js'
import { emitApis } from './apis.js'
import { emitApp } from './app.js'
import { emitAuth, emitUserType } from './auth.js'
import { quote } from './code.js'
import type { Conversion } from './conversion.js'
import { emitJobs } from './jobs.js'
import { uncapitalize } from '../script/names.js'
import { emitOperations } from './operations.js'
import { routePath } from './route-paths.js'
import { emitRoutes } from './routes.js'
import { emitClientEnv, emitEmail, emitRealtime, emitServerEnv } from './services.js'
import { emitSetup } from './setup.js'

const standIns = new URL('../../compat/', import.meta.url)

/** Our files, by path. Rewrite the user's first: that tells which stand-ins they need. */
export function emitProject(conversion: Conversion): Map<string, string> {
  const { project, layout } = conversion
  const written = new Map<string, string>()
  const write = (file: string, text: string | undefined) => text && written.set(file, text)
  // In place, a save may import any of these, and only a save of the spec brings us back here.
  const isNeeded = (file: string) => layout.inPlace || conversion.imported.has(file)

  write(layout.schema, printBlocks(withAuthModels(project)))
  write(layout.routes, emitRoutes(conversion))
  write(layout.setup, emitSetup(conversion))
  write(layout.operations, emitOperations(conversion))
  write(layout.apis, emitApis(conversion))
  write(layout.jobs, emitJobs(conversion))
  write(layout.auth, emitAuth(conversion))
  write(layout.email, emitEmail(conversion))
  write(layout.realtime, emitRealtime(conversion))
  write(layout.app, emitApp(conversion, written))
  if (conversion.imported.has(layout.userType)) write(layout.userType, emitUserType(conversion))
  if (isNeeded(layout.env)) write(layout.env, emitServerEnv(conversion))
  if (isNeeded(layout.clientEnv)) write(layout.clientEnv, emitClientEnv(conversion))

  for (const name of readdirSync(standIns)) {
    const file = `${layout.compat}/${name}`
    if (!isNeeded(file)) continue
    const text = readFileSync(new URL(name, standIns), 'utf8')
    write(file, fitted(project, text))
    for (const { moduleRequest } of parseScript(name, text).module.staticImports) {
      conversion.specifier(file, moduleRequest.value)
    }
  }
  return written
}

/** A stand-in is written for the commonest app. This puts in what differs in this one. */
function fitted(project: WaspProject, text: string): string {
  const { auth } = project.spec.app
  if (!auth) return text
  const toId = idOf(userModelOf(project))?.type === 'Int' ? 'Number' : 'String'
  const path =
    (written = '/') =>
    () =>
      quote(routePath(written))
  return text
    .replaceAll('prisma.user', `prisma.${uncapitalize(auth.userEntity)}`)
    .replace('String(authId)', `${toId}(authId)`)
    .replace(/(?<=const afterLogin = ).*/, path(auth.onAuthSucceededRedirectTo))
    .replace(/(?<=const afterFailure = ).*/, path(auth.onAuthFailedRedirectTo))
}
