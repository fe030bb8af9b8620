import { suggest } from '../../adapter/nearest.js'
import type { Problem } from '../../adapter/plugin.js'
import { isSortable, type Columns } from './columns.js'
import type { Part } from './model.js'

function checkKey(name: string, { entity, key }: Part, columns: Columns): Problem[] {
  const column = columns.get(key)
  if (column && column.isUnique !== false) return []
  const message = `The crud \`${name}\` names rows by \`${key}\`, which is not a unique column of ${entity}.`
  return [{ message, fix: 'Name a unique column as `key`.' }]
}

function checkPart(label: string, part: Part, columns: Columns): Problem[] {
  const orderBy = Object.keys(part.orderBy ?? {})
  const named = { fields: part.fields ?? [], select: part.select ?? [], orderBy }
  const unknown = Object.entries(named).flatMap(([option, names]) =>
    names
      .filter((name) => !columns.has(name))
      .map((name) => ({
        message: `\`${option}\` of \`${label}\` has \`${name}\`, which is not a column of ${part.entity}.`,
        fix: suggest(name, [...columns.keys()]),
      })),
  )
  const unsortable = orderBy
    .filter((name) => columns.has(name) && !isSortable(columns.get(name)!))
    .map((name) => ({
      message: `\`${label}\` cannot order by \`${name}\`.`,
      fix: 'Choose a column that is no enum, list, Json or Bytes, or override getAll.',
    }))
  return [...unknown, ...unsortable]
}

/** Finds the columns that a crud's parts name and cannot use. Their options must be well formed. */
export function checkColumns(
  name: string,
  parts: ReadonlyMap<string, Part>,
  columns: Columns,
): Problem[] {
  const keyed = [...parts].find(([partName]) => partName !== 'create')?.[1]
  return [
    ...(keyed ? checkKey(name, keyed, columns) : []),
    ...[...parts].flatMap(([partName, part]) => checkPart(`${name}.${partName}`, part, columns)),
  ]
}
