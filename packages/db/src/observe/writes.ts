import { ANY_ROW, isAnyRow, type Change, type RowScope } from '@app/kit/server'
import { isFields, oneOrMany, type Fields } from './arguments.js'
import { NULL_DIGEST, scopeOfLinked } from './keys.js'
import type { ModelNode, Relation } from './model-graph.js'
import { listRelinkedFields, scopeOfWrite } from './row-writes.js'

/** The kind of change that each writing method of a Prisma model makes. */
export const WRITE_KINDS: ReadonlyMap<string, Change['kind']> = new Map([
  ['create', 'create'],
  ['createMany', 'create'],
  ['createManyAndReturn', 'create'],
  ['update', 'update'],
  ['updateMany', 'update'],
  ['updateManyAndReturn', 'update'],
  ['upsert', 'update'],
  ['delete', 'delete'],
  ['deleteMany', 'delete'],
])

/** Changes to rows that the call does not name, without repeats. */
type Effects = Map<string, Change>

/** What a successful write changed: its own rows, nested writes, and what foreign keys set off. */
export function listChanges(
  model: ModelNode,
  action: string,
  args: Fields,
  result: unknown,
): Change[] {
  if (action.includes('Many') && isFields(result) && (result.count ?? result.length) === 0)
    return []
  const kind = WRITE_KINDS.get(action)!
  const effects: Effects = new Map()
  const scope = scopeOfWrite(model, action, args, result)
  if (kind === 'delete') followDelete(model, effects, scope)
  else if (action === 'upsert') followUpsert(model, args, effects)
  else if (kind === 'update') followUpdate(model, args.data, effects)
  else if (action === 'create') followRelations(model, args.data, effects)

  const id = findId(model, args, action.includes('Many') ? undefined : result)
  const own: Change = { model: model.name, kind }
  if (id !== undefined) own.id = id
  if (!isAnyRow(scope)) own.scope = scope
  if (effects.size === 0) return [own]
  const alike = effects.get(`${kind} ${model.name}`)
  return alike && !alike.scope ? [...effects.values()] : [own, ...effects.values()]
}

function findId({ idField }: ModelNode, args: Fields, row: unknown): string | number | undefined {
  if (idField === undefined) return undefined
  const idIn = (value: unknown) => (isFields(value) ? value[idField] : undefined)
  const isIdChanged = args.where !== undefined && idIn(args.update ?? args.data) !== undefined
  const id = isIdChanged ? undefined : (idIn(row) ?? idIn(args.create ? undefined : args.where))
  return typeof id === 'string' || typeof id === 'number' ? id : undefined
}

/** Returns false if the effect was known already. One that is reached twice may be on any row. */
function add(
  effects: Effects,
  { name: model }: ModelNode,
  kind: Change['kind'],
  scope = ANY_ROW,
): boolean {
  const key = `${kind} ${model}`
  const isNew = !effects.has(key)
  effects.set(key, isNew && !isAnyRow(scope) ? { model, kind, scope } : { model, kind })
  return isNew
}

function followDelete(model: ModelNode, effects: Effects, deleted = ANY_ROW): void {
  for (const { model: child, foreignKey, pairs } of model.dependants) {
    const children = scopeOfLinked(child, pairs, deleted)
    if (foreignKey.onDelete === 'Cascade') {
      if (add(effects, child, 'delete', children)) followDelete(child, effects)
    } else if (foreignKey.onDelete.startsWith('Set')) {
      add(effects, child, 'update', foreignKey.onDelete === 'SetNull' ? orNull(children) : ANY_ROW)
      followKeyChange(child, foreignKey.fields, effects)
    }
  }
}

function orNull(scope: RowScope): RowScope {
  return Object.fromEntries(
    Object.entries(scope).map(([field, digests]) => [field, [...digests, NULL_DIGEST]]),
  )
}

/** Changing a field that foreign keys refer to changes those keys too. */
function followKeyChange(
  model: ModelNode,
  fields: readonly string[],
  effects: Effects,
  seen = new Set<object>(),
): void {
  for (const { model: child, foreignKey } of model.dependants) {
    if (seen.has(foreignKey) || !foreignKey.references.some((it) => fields.includes(it))) continue
    add(effects, child, 'update')
    followKeyChange(child, foreignKey.fields, effects, seen.add(foreignKey))
  }
}

function followUpdate(model: ModelNode, data: unknown, effects: Effects): void {
  if (!isFields(data)) return
  const changed = Object.keys(data).filter((key) => data[key] !== undefined)
  followKeyChange(model, [...changed, ...listRelinkedFields(model, data).keys()], effects)
  followRelations(model, data, effects)
}

function followUpsert(model: ModelNode, args: Fields, effects: Effects): void {
  followRelations(model, args.create, effects)
  followUpdate(model, args.update, effects)
}

function followRelations(model: ModelNode, data: unknown, effects: Effects): void {
  if (!isFields(data)) return
  for (const key in data) {
    const relation = model.relations.get(key)
    const nested = data[key]
    if (!relation || !isFields(nested)) continue
    for (const action in nested) {
      const value = nested[action]
      if (value) followNestedWrite(model, relation, action, value, effects)
    }
  }
}

function followNestedWrite(
  model: ModelNode,
  { target, link, isOneToOne, pairs }: Relation,
  action: string,
  value: unknown,
  effects: Effects,
): void {
  const kind = WRITE_KINDS.get(action)
  if (kind) add(effects, target, kind)
  if (kind === 'delete') return followDelete(target, effects)

  for (const item of oneOrMany(value)) {
    if (action === 'create') followRelations(target, item, effects)
    else if (action === 'upsert') followUpsert(target, item, effects)
    else if (action === 'connectOrCreate') {
      add(effects, target, 'create')
      followRelations(target, item.create, effects)
    } else if (kind === 'update') {
      // A to-one update is either `{ where?, data }` or the data itself.
      followUpdate(target, item.data, effects)
      followUpdate(target, item, effects)
    }
  }

  // connect, connectOrCreate, disconnect and set rewrite the key wherever it is kept. Linking
  // one-to-one also unlinks whichever row held the link before.
  if (link === 'own') {
    if (isOneToOne && action.startsWith('connect')) add(effects, model, 'update')
  } else if (!kind || (isOneToOne && kind === 'create')) {
    add(effects, target, 'update')
    followKeyChange(
      target,
      pairs.map(([, other]) => other),
      effects,
    )
  }
}
