import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import type { SchemaEngine } from '@prisma/schema-engine-wasm/schema_engine_bg'
import type { Connection } from '../../migrate/connection/connection.js'
import type { Provider } from '../../schema/types.js'
import { bigCounterTables, markColumn } from './big-counters.js'
import { toResultSet, type Row } from './result-set.js'
import type { SchemaFile } from './schema-file.js'

type Bindings = typeof import('@prisma/schema-engine-wasm/schema_engine_bg')

let loading: Promise<Bindings> | undefined

/** The package's main entry imports a .wasm file, which Node 20 cannot do without a flag. */
async function load(): Promise<Bindings> {
  const bindings = await import('@prisma/schema-engine-wasm/schema_engine_bg')
  const folder = dirname(createRequire(import.meta.url).resolve('@prisma/schema-engine-wasm'))
  const bytes = await readFile(join(folder, 'schema_engine_bg.wasm'))
  const imports = { './schema_engine_bg.js': bindings } as unknown as WebAssembly.Imports
  const { exports } = (await WebAssembly.instantiate(bytes, imports)).instance
  ;(bindings as unknown as { __wbg_set_wasm(exports: unknown): void }).__wbg_set_wasm(exports)
  ;(exports.__wbindgen_start as () => void)()
  // The engine reports a panic to this global, and without it the reason is lost.
  Object.assign(globalThis, {
    PRISMA_WASM_PANIC_REGISTRY: { set_message: (message: string) => console.error(message) },
  })
  return bindings
}

/** Lends Prisma's schema engine. It can read `database`, and write to nothing. */
export async function withEngine<T>(
  options: { provider: Provider; database?: Connection | undefined; schema: SchemaFile },
  work: (engine: SchemaEngine) => Promise<T>,
): Promise<T> {
  const bindings = await (loading ??= load())
  const { database, schema } = options
  const datamodels: [string, string][] | undefined = database && [[schema.file, schema.text]]
  const identity = {
    provider: options.provider === 'sqlite' ? 'sqlite' : 'postgres',
    adapterName: '@app/db',
    errorRegistry: {},
  }
  const connection = {
    ...identity,
    queryRaw: async ({ sql, args }: { sql: string; args: string[] }) =>
      ok(toResultSet(database ? await readCatalog(database, schema, sql, args) : [])),
    executeRaw: async () => ok(0),
    executeScript: async () => ok(undefined),
    startTransaction: () => Promise.reject(new Error('The schema engine may only read')),
    getConnectionInfo: () => ok({ supportsRelationJoins: false }),
    dispose: async () => ok(undefined),
  }
  const connect = async (): Promise<object> => ok(connection)
  const adapter = { ...identity, connect, connectToShadowDb: connect }
  const engine = await bindings.SchemaEngine.new({ datamodels }, () => {}, adapter)
  try {
    return await work(engine)
  } finally {
    engine.free()
  }
}

async function readCatalog(
  database: Connection,
  schema: SchemaFile,
  sql: string,
  args: string[],
): Promise<Row[]> {
  if (database.provider === 'postgresql') return database.query<Row>(sql, args)
  // The engine puts an index's name in double quotes, which this SQLite never takes for a string.
  const [, start, index] = /^(SELECT sql FROM sqlite_master .* = )"(.*)";?$/s.exec(sql) ?? []
  if (index !== undefined) return database.query<Row>(`${start}$1`, [index])
  const rows = await database.query<Row>(sql, args)
  const table = /^PRAGMA table_info ?\("(.*)"\)/s.exec(sql)?.[1]
  return table && bigCounterTables(schema.text).has(table) ? rows.map(markColumn) : rows
}

function ok(value: unknown): object {
  return { ok: true, value }
}
