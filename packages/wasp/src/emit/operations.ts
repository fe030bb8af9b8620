import { fieldsOf, idOf, modelsOf } from '../schema/psl.js'
import type { Imported } from '../spec/shape.js'
import type { Declared } from '../spec/spec.js'
import { array, call, object, quote, wrap, type Code } from './code.js'
import type { Conversion } from './conversion.js'
import { entitiesFor, entitiesOf, handlerOf } from './handler.js'
import { writeModule, type ModuleWriter } from './module-writer.js'
import { needsDatesAsText, readsArgument, typesOwnContext } from './payloads.js'
import { mayReturnInstances } from './results.js'

const server = '@app/operations/server'

/** A crud is an operation here, so one that shares an operation's name gets another. */
export function crudKey({ project: { spec } }: Conversion, name: string): string {
  const isTaken = [...spec.query, ...spec.action].some((operation) => operation.name === name)
  return isTaken ? `${name}Crud` : name
}

export function emitOperations(conversion: Conversion): string | undefined {
  const { project, calledBare } = conversion
  const { spec } = project
  const operations = (['query', 'action'] as const)
    .flatMap((kind) => spec[kind].map((operation) => ({ kind, ...operation })))
    .sort((a, b) => a.order - b.order)
  const names = [
    ...operations.map(({ name }) => name),
    ...spec.crud.map(({ name }) => crudKey(conversion, name)),
  ]
  if (names.length === 0) return undefined

  const writer = writeModule(conversion, conversion.layout.operations, names)
  const isJson = needsDatesAsText(project)
  const adapt = (adapter: string, handler: string) =>
    `${writer.use({ compat: 'payloads.server' }, adapter)}(${handler})`
  for (const { kind, name, entities, auth, fn } of operations) {
    const define = writer.use(server, kind)
    let handler = handlerOf(conversion, writer, fn)
    if (typesOwnContext(project, fn)) handler = adapt('withOwnContext', handler)
    if (calledBare.has(name) && readsArgument(project, fn))
      handler = adapt('withEmptyArgs', handler)
    handler = isJson ? adapt('withJsonResult', handler) : madePlain(conversion, writer, fn, handler)
    const options = object({
      entities: entitiesFor(conversion, fn, entities),
      auth: auth === false && 'false',
      handler,
    })
    writer.export(name, call(define, options))
  }
  for (const crud of spec.crud) {
    const key = crudKey(conversion, crud.name)
    if (key !== crud.name) {
      const message = `An operation is named \`${crud.name}\` too, so this crud is now \`${key}\`, in its URLs as well.`
      conversion.note(crud.at(), message)
    }
    writer.export(key, emitCrud(conversion, writer, crud))
  }
  return writer.text()
}

function madePlain(
  { project }: Conversion,
  writer: ModuleWriter,
  fn: Imported,
  handler: string,
): string {
  if (!mayReturnInstances(project, fn)) return handler
  return `${writer.use({ compat: 'results.server' }, 'withPlainResult')}(${handler})`
}

function emitCrud(conversion: Conversion, writer: ModuleWriter, crud: Declared<'crud'>): Code {
  const { spec, schema } = conversion.project
  const { entity, operations } = crud
  const models = modelsOf(schema.blocks)
  const model = models.find(({ name }) => name === entity)!
  const writable = fieldsOf(model)
    .filter(
      ({ type, attributes }) => !models.some(({ name }) => name === type) && !isKept(attributes),
    )
    .map(({ name }) => quote(name))
  const entities = entitiesOf([entity])

  const parts = (['get', 'getAll', 'create', 'update', 'delete'] as const).flatMap((part) => {
    const { overrideFn, isPublic } = operations[part] ?? {}
    if (!operations[part]) return []
    const define = () => writer.use(server, part.startsWith('get') ? 'query' : 'action')
    if (overrideFn) {
      const handler = madePlain(
        conversion,
        writer,
        overrideFn,
        handlerOf(conversion, writer, overrideFn),
      )
      return [[part, call(define(), object({ entities, handler }))] as const]
    }
    const isOpen = isPublic === true || !spec.app.auth
    const who = isOpen ? 'anyone' : 'any logged-in user'
    const act = part.startsWith('get') ? 'read any row' : `${part} any row`
    const message = `As in Wasp, \`${crud.name}.${part}\` lets ${who} ${act} of ${entity}. Narrow it in ${conversion.layout.operations}.`
    if (spec.app.auth && !conversion.layout.inPlace) conversion.note(operations.at(part), message)
    // Wasp's gave a plain list, where the built-in one gives pages.
    if (part === 'getAll') {
      const handler = `(_args: void, context) => context.entities.${entity}.findMany()`
      const options = object({ entities, authRequired: !isOpen && 'true', handler })
      return [[part, call(define(), options)] as const]
    }
    const options = object({
      where: part !== 'create' && quote('all'),
      fields: (part === 'create' || part === 'update') && array(writable),
      authRequired: isOpen && 'false',
    })
    return [[part, options] as const]
  })
  const id = idOf(model)?.name ?? 'id'
  const options = object(id === 'id' ? parts : [['key', quote(id)], ...parts])
  return wrap(`${writer.use(server, 'crud')}(${quote(entity)}, `, options, ')')
}

/** The database keeps these itself. */
function isKept(attributes: string): boolean {
  return (
    /@updatedAt\b/.test(attributes) || (/@id\b/.test(attributes) && attributes.includes('@default'))
  )
}
