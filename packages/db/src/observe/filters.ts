import { ANY_ROW, unite, type RowScope } from '@app/kit/server'
import { isFields, oneOrMany, type Fields } from './arguments.js'
import { digest, digestAll, intersect, scopeOfLinked, type Digests } from './keys.js'
import type { ModelNode, Relation } from './model-graph.js'

/** The keys that a row must have to pass a `where`. What is not understood here pins nothing. */
export function scopeOfFilter(model: ModelNode, where: unknown): RowScope {
  let scope = ANY_ROW
  if (!isFields(where) || model.keys.size === 0) return scope
  for (const key in where) {
    const part = scopeOfCondition(model, key, where[key])
    if (part) scope = scope === ANY_ROW ? part : intersect(scope, part)
  }
  return scope
}

function scopeOfCondition(model: ModelNode, key: string, value: unknown): RowScope | undefined {
  if (model.keys.has(key)) {
    const digests = digestsOfCondition(value)
    return digests && { [key]: digests }
  }
  if (!isFields(value)) return undefined
  if (model.compoundNames.has(key)) return scopeOfFilter(model, value)
  if (key === 'AND' || key === 'OR') {
    const parts = oneOrMany(value).map((part) => scopeOfFilter(model, part))
    return parts.length === 0 ? undefined : parts.reduce(key === 'AND' ? intersect : unite)
  }
  const relation = model.relations.get(key)
  return relation?.link === 'own' ? scopeOfForeignKey(model, relation, value) : undefined
}

function digestsOfCondition(condition: unknown): Digests | undefined {
  if (!isFields(condition)) return digestAll([condition])
  // On PostgreSQL this is ILIKE, in which `_` and `%` match other characters.
  if (condition.mode === 'insensitive') return undefined
  if (condition.equals !== undefined) return digestAll([condition.equals])
  return Array.isArray(condition.in) ? digestAll(condition.in) : undefined
}

/** `user: { id: 7 }` says as much as `userId: 7`. */
function scopeOfForeignKey(
  model: ModelNode,
  { target, pairs }: Relation,
  filter: Fields,
): RowScope {
  const reversed = pairs.map(([own, other]) => [other, own] as const)
  return scopeOfLinked(model, reversed, scopeOfFilter(target, filter.is ?? filter))
}

/** Whether at most one row can pass a `where`, whatever the table holds. */
export function admitsOneRow({ uniques, compoundNames }: ModelNode, where: unknown): boolean {
  if (!isFields(where)) return false
  const conditions = [where, ...[...compoundNames].flatMap((name) => oneOrMany(where[name]))]
  return uniques.some((fields) =>
    fields.every((field) => conditions.some((it) => isOneValue(it[field]))),
  )
}

function isOneValue(condition: unknown): boolean {
  if (isFields(condition)) return condition.mode !== 'insensitive' && isOneValue(condition.equals)
  // Any number of rows may have NULL in a unique column.
  return typeof condition === 'string' || (condition !== null && digest(condition) !== undefined)
}
