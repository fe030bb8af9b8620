export { checkOperations } from '../server/check-operations.js'
export { createContext, type ContextOptions } from '../server/context.js'
export { listOperations, type ListedOperation } from '../server/list-operations.js'
export { serializeOnServer as serialize } from '../wire/serialize-on-server.js'
export { deserializeUntrusted as deserialize } from '../wire/untrusted.js'
export { checkOptions, type Rule } from '@app/kit'
export type {
  Access,
  Change,
  ChangeFeed,
  HostDatabase,
  Schema,
  SchemaField,
  SchemaModel,
  TransactionOptions,
} from '@app/kit/server'
export { readJsonBody } from './json-body.js'
export { nearest, suggest } from '@app/kit'
export { createOriginPolicy, type OriginPolicy } from './origin-policy.js'
export type {
  AppFacts,
  FinishedQuery,
  Handler,
  Identity,
  Logger,
  Pluggable,
  PluggableJob,
  Plugin,
  PluginHost,
  RunningPlugin,
} from '@app/kit/server'
export type { Problem } from '@app/kit'
export { sendError } from './send.js'
export { validateInput } from './validate-input.js'
