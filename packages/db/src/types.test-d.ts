import type { HostDatabase } from '@app/operations/adapter'
import { expectTypeOf } from 'vitest'
import { openDatabase, readSchema, type Database } from './index.js'

expectTypeOf<Database>().toExtend<HostDatabase>()

declare const PrismaClient: new (options: { adapter: object }) => { task: 'delegate' }
const database = await openDatabase({ PrismaClient, url: '', schema: readSchema('') })
expectTypeOf(database.extend([]).client.task).toEqualTypeOf<'delegate'>()
expectTypeOf(database.transaction(async () => 1)).resolves.toBeNumber()
// @ts-expect-error: not a level that both databases have
void database.transaction(async () => {}, { isolationLevel: 'Snapshot' })
