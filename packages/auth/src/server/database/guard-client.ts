import type { Schema } from '@app/operations/adapter'
import type { AuthConfig } from '../config/types.js'
import { spareCallerSession } from '../session/caller.js'
import { hiddenFieldsOf } from '../user/public-user.js'
import { conceal, concealRaw } from './conceal.js'
import { findUserWrites } from './find-user-writes.js'
import { prepareWrites } from './prepare-writes.js'
import { refuseHashProbes } from './refuse-hash-probes.js'
import { relationsReaching } from './relations.js'
import type { Fields } from './tables.js'
import { takeWriteOptions } from './write-options.js'

interface QueryParams {
  model?: string
  operation: string
  args: Fields
  query(args: Fields): Promise<unknown>
  __internalParams: { dataPath: string[] }
}

/** Extends a Prisma client to validate users, hash their passwords and hide their secrets. */
export function guardClient(client: object, schema: Schema, config: AuthConfig): object {
  const { userEntity } = config
  const relations = relationsReaching(schema, userEntity)
  const hiddenFields = hiddenFieldsOf(config)
  const concealment = { userEntity, hiddenFields, relations }

  async function guard(model: string, params: QueryParams): Promise<unknown> {
    const { operation, args } = params
    const { isTrusted, ...options } = takeWriteOptions(args)
    if (!isTrusted) refuseHashProbes(args, model, userEntity, relations)

    const writes = findUserWrites({ model, operation, args }, userEntity, relations).filter(
      ({ data }) => !(isTrusted && data === args.data),
    )
    const hashes = writes.length > 0 ? await prepareWrites(writes, config, options) : []
    const result = await params.query(args)
    if (hashes.length > 0) await spareCallerSession(hashes)

    // `task.findUnique().user()` returns a user. Only this path, ['select', 'user'], says so.
    const resultModel = params.__internalParams.dataPath.reduce(
      (from, step, index) => (index % 2 === 0 ? from : (relations.get(from)?.get(step) ?? from)),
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
