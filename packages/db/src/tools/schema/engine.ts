import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import type { SchemaEngine } from '@prisma/schema-engine-wasm/schema_engine_bg'
import type { Provider } from '../../migrate/connection/connection.js'

type Bindings = typeof import('@prisma/schema-engine-wasm/schema_engine_bg')

export interface ResultSet {
  columnNames: string[]
  columnTypes: number[]
  rows: unknown[][]
}

export type RawQuery = (query: { sql: string; args: unknown[] }) => Promise<ResultSet>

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
  return bindings
}

const noRows: RawQuery = async () => ({ columnNames: [], columnTypes: [], rows: [] })

/** Lends Prisma's schema engine, which sees a database only through `query` and cannot write. */
export async function withEngine<T>(
  options: { provider: Provider; query?: RawQuery; datamodels?: [string, string][] },
  use: (engine: SchemaEngine) => Promise<T>,
): Promise<T> {
  const bindings = await (loading ??= load())
  const { query = noRows, datamodels } = options
  const identity = {
    provider: options.provider === 'sqlite' ? 'sqlite' : 'postgres',
    adapterName: '@app/db',
    errorRegistry: {},
  }
  const connection = {
    ...identity,
    queryRaw: async (request: Parameters<RawQuery>[0]) => ok(await query(request)),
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
    return await use(engine)
  } finally {
    engine.free()
  }
}

function ok(value: unknown): object {
  return { ok: true, value }
}
