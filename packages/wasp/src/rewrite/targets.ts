import { posix } from 'node:path'
import { addedUserFields } from '../database/auth-schema.js'
import { crudKey } from '../emit/operations.js'
import { capitalize } from '../script/names.js'
import { suggest } from '../language/suggest.js'
import type { Editor } from './editor.js'
import {
  adviceOn,
  defaultNames,
  identityExports,
  knownExports,
  type Export,
} from './wasp-exports.js'

/** What becomes of one imported name. */
export type Target =
  | ({ kind: 'export' | 'server-operation' | 'job' } & Export)
  | { kind: 'operation' | 'crud'; name: string }
  | { kind: 'handler-type'; of: 'query' | 'action' | 'job' | 'api'; entities: readonly string[] }
  | { kind: 'crud-types'; entity: string }
  | { kind: 'social'; provider: string; part: 'button' | 'url' }
  | { kind: 'missing'; name: string; advice: string; owner?: string }

const operationModules = /^(queries|actions|(client|server)\/operations)(\/|$)/

export function findTarget(editor: Editor, path: string, imported: string): Target {
  const base = posix.basename(path)
  const name = imported === 'default' ? (defaultNames.get(base) ?? base) : imported
  const target = declaredTarget(editor, path, name) ?? fixedTarget(editor, path, name)
  const isOperation = operationModules.test(path)
  const { query, action } = editor.conversion.project.spec
  const declared = [...query, ...action].map((it) => it.name)
  const advice = isOperation
    ? `The spec declares no such query or action. ${suggest(name, declared, '')}`.trim()
    : adviceOn(name)
  return target ?? { kind: 'missing', name, advice }
}

/** The names that Wasp made from the app's declarations. */
function declaredTarget(
  { conversion, onServer }: Editor,
  path: string,
  name: string,
): Target | undefined {
  const { project, layout } = conversion
  const { spec } = project
  const typeNamed = <T extends { name: string }>(list: readonly T[]) =>
    list.find((declared) => capitalize(declared.name) === name)

  if (operationModules.test(path)) {
    const forTypes = path.endsWith('/types') || path.startsWith('server/')
    for (const of of forTypes ? (['query', 'action'] as const) : []) {
      const operation = typeNamed(spec[of])
      if (operation) return { kind: 'handler-type', of, entities: operation.entities ?? [] }
    }
    const isDeclared = [...spec.query, ...spec.action].some((declared) => declared.name === name)
    // In place, a page may be saved before the declaration that it imports.
    if (!isDeclared && (knownExports.has(name) || !layout.inPlace)) return undefined
    if (path.startsWith('client/') || !(onServer || forTypes)) return { kind: 'operation', name }
    return { kind: 'server-operation', module: { file: layout.operations }, name }
  }
  if (/^(server\/)?jobs(\/|$)/.test(path)) {
    const isValue = spec.job.some((job) => job.name === name)
    if (isValue) return { kind: 'job', module: { file: layout.jobs }, name }
    const job = typeNamed(spec.job)
    return job && { kind: 'handler-type', of: 'job', entities: job.entities ?? [] }
  }
  if (/^(apis|server\/api)(\/|$)/.test(path)) {
    const api = typeNamed(spec.api)
    return api && { kind: 'handler-type', of: 'api', entities: api.entities ?? [] }
  }
  if (/^((client|server)\/)?crud(\/|$)/.test(path)) {
    const crud = spec.crud.find(
      (it) => it.name === (path.endsWith('crud') ? name : posix.basename(path)),
    )
    if (!crud) return undefined
    if (name !== crud.name) return crudHandlerType(name, crud.entity)
    if (path.startsWith('server/')) return { kind: 'crud-types', entity: crud.entity }
    return { kind: 'crud', name: crudKey(conversion, name) }
  }
  return undefined
}

export function crudHandlerType(
  name: string,
  entity: string,
): (Target & { kind: 'handler-type' }) | undefined {
  const of = name.endsWith('Query') ? 'query' : name.endsWith('Action') ? 'action' : undefined
  return of && { kind: 'handler-type', of, entities: [entity] }
}

function fixedTarget(
  { conversion, onServer, script }: Editor,
  path: string,
  name: string,
): Target | undefined {
  const { layout, project } = conversion
  const ours = (file: string, isType = false): Target => ({
    kind: 'export',
    module: { file },
    name,
    isType,
  })
  const isServer = path.startsWith('server') || (onServer && !path.startsWith('client'))

  if (path === 'entities') {
    const hasGrown =
      name === project.spec.app.auth?.userEntity && addedUserFields(project).length > 0
    if (hasGrown) return ours(layout.userType, true)
    return project.schema.blocks.some((block) => block.name === name)
      ? ours(layout.entities, true)
      : undefined
  }
  const social =
    /^(google|gitHub|keycloak|discord|slack|microsoft)?(SignInButton|signInUrl)$/i.exec(name)
  if (social) {
    const provider = (social[1] ?? posix.basename(path)).toLowerCase()
    return { kind: 'social', provider, part: name.endsWith('Button') ? 'button' : 'url' }
  }
  if (name === 'config')
    return { kind: 'export', module: { compat: isServer ? 'config.server' : 'config' }, name }
  if (name === 'api' && project.version >= 24)
    return { kind: 'export', module: { compat: 'ky' }, name }
  if (name === 'env') return ours(isServer ? layout.env : layout.clientEnv)
  if (name === 'routes') return ours(layout.routes)
  if (name === 'PrismaClient') return ours(layout.prisma, true)
  if (name === 'emailSender') return project.spec.app.emailSender && ours(layout.email)
  if (name === 'HttpError' && project.inBrowser(script.file)) {
    return { kind: 'export', module: '@app/operations', name }
  }
  if (/^On\w+Hook$/.test(name) && knownExports.has(name) && /\breq\b/.test(script.text)) {
    return { kind: 'export', module: { compat: 'hook-types' }, name, isType: true }
  }
  if (/^generateAvailable\w*Username$/.test(name)) {
    return { kind: 'export', module: { compat: 'username.server' }, name }
  }
  const known =
    knownExports.get(name === 'User' && path.startsWith('auth') ? 'AuthUser' : name) ??
    (project.version >= 12 ? identityExports.get(name) : undefined)
  return known && { kind: 'export', ...known }
}
