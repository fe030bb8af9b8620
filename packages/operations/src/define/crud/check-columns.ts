import { suggest, type Problem } from '@app/kit'
import { isSortable, uniqueName, type Columns } from './columns.js'
import { KEY_FIX, ORDER_FIX, type Part } from './model.js'

function checkKey(name: string, { entity, key }: Part, columns: Columns): Problem[] {
  if (key.every((column) => columns.has(column)) && uniqueName(columns, key)) return []
  const message = `The crud \`${name}\` names rows by \`${key.join(', ')}\`, which is not a unique key of ${entity}.`
  return [{ message, fix: KEY_FIX }]
}

function checkPart(label: string, part: Part, columns: Columns, isPaged: boolean): Problem[] {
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
  const unsortable = (isPaged ? [...new Set([...orderBy, ...part.key])] : [])
    .filter((name, i) => columns.has(name) && !isSortable(columns.get(name)!, i === 0))
    .map((name) => ({
      message: `\`${label}\` cannot order by \`${name}\`.`,
      fix: ORDER_FIX,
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
    ...[...parts].flatMap(([partName, part]) =>
      checkPart(`${name}.${partName}`, part, columns, partName === 'getAll'),
    ),
  ]
}
