export type Row = Record<string, unknown>

// Prisma's ColumnTypeEnum, as far as the system catalogs need it.
const INT64 = 1
const BOOLEAN = 5
const CHARACTER = 6
const TEXT = 7
const INT64_ARRAY = 65
const TEXT_ARRAY = 71

/** Rows of a catalog query in the form that Prisma's driver adapters give them. */
export function toResultSet(rows: readonly Row[]): object {
  const columnNames = Object.keys(rows[0] ?? {})
  return {
    columnNames,
    columnTypes: columnNames.map((name) =>
      typeOf(name, rows.find((row) => row[name] !== null)?.[name]),
    ),
    rows: rows.map((row) => columnNames.map((name) => withinRange(row[name]))),
  }
}

function typeOf(name: string, value: unknown): number {
  // The one `"char"` column of PostgreSQL's catalog that the engine will not take as text.
  if (name === 'constraint_type') return CHARACTER
  if (Array.isArray(value)) return typeof value[0] === 'number' ? INT64_ARRAY : TEXT_ARRAY
  if (typeof value === 'number') return INT64
  return typeof value === 'boolean' ? BOOLEAN : TEXT
}

/** The limit of a BigInt sequence rounds up to 2^63, which the engine cannot hold. */
function withinRange(value: unknown): unknown {
  if (typeof value !== 'number' || Number.isSafeInteger(value)) return value
  return Math.sign(value) * Number.MAX_SAFE_INTEGER
}
