import type { HostDatabase, Schema } from '@app/kit/server'
import { hiddenFieldsOf } from '../config/methods.js'
import type { AuthConfig } from '../config/types.js'
import { conceal, concealInError, concealRaw } from './conceal.js'
import { findUserWrites } from './find-user-writes.js'
import { prepareWrites } from './prepare-writes.js'
import {
  checkPrismaVersion,
  fluentSteps,
  isInTransaction,
  type QueryParams,
} from './prisma-internals.js'
import { refuseHashProbes } from './refuse-hash-probes.js'
import { relationsReaching } from './relations.js'
import { spareCallerSession } from './spare-session.js'
import { tablesOf } from './tables.js'
import { takeWriteOptions } from './write-options.js'
import { dropWrittenBackHashes } from './written-back.js'

/** Extends a Prisma client to validate users, hash their passwords and hide their secrets. */
export function guardClient(
  client: object,
  schema: Schema,
  config: AuthConfig,
  callerDatabase: () => HostDatabase | undefined = () => undefined,
): object {
  checkPrismaVersion(client)
  const { userEntity } = config
  const relations = relationsReaching(schema, userEntity)
  const hiddenFields = hiddenFieldsOf(config)
  const tables = tablesOf(client, config)
  const userFields = schema.models.find(({ name }) => name === userEntity)?.fields
  const isPasswordOptional = userFields?.some((it) => it.name === 'password' && !it.isRequired)
  const concealment = { userEntity, hiddenFields, relations }

  function writePasswords(params: QueryParams, hashes: string[]): Promise<unknown> {
    const database = callerDatabase()
    const write = async () => {
      const result = await params.query(params.args)
      await spareCallerSession(tables, database?.callerSession(), hashes)
      return result
    }
    // Between two commits the caller would be anonymous, just as the first has their socket checked
    // and their live queries refetched.
    const isAlone = database && !database.inTransaction() && !isInTransaction(params)
    return isAlone ? database.transaction(write) : write()
  }

  async function guard(model: string, params: QueryParams): Promise<unknown> {
    const { operation, args } = params
    const { isTrusted, ...options } = takeWriteOptions(args)
    if (!isTrusted) refuseHashProbes(args, model, userEntity, relations)

    const writes = findUserWrites({ model, operation, args }, userEntity, relations).filter(
      ({ data }) => !(isTrusted && data === args.data),
    )
    let hashes: string[] = []
    if (writes.length > 0) {
      await dropWrittenBackHashes(writes, tables.users, params)
      hashes = await prepareWrites(writes, config, { ...options, isPasswordOptional })
    }
    let result: unknown
    try {
      result = await (hashes.length > 0 ? writePasswords(params, hashes) : params.query(args))
    } catch (error) {
      concealInError(error)
      throw error
    }

    // `task.findUnique().user()` returns a user.
    const resultModel = fluentSteps(params).reduce(
      (from, step) => relations.get(from)?.get(step) ?? from,
      model,
    )
    conceal(result, resultModel, concealment)
    return result
  }

  async function $allOperations(params: QueryParams): Promise<unknown> {
    const { model } = params
    if (model !== undefined && relations.has(model)) return guard(model, params)
    const result = await params.query(params.args)
    if (model === undefined) concealRaw(result, hiddenFields)
    return result
  }

  const extendable = client as { $extends(extension: object): object }
  return extendable.$extends({ name: '@app/auth', query: { $allOperations } })
}
