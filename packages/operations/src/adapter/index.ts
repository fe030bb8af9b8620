export { checkOperations } from '../server/check-operations.js'
export { createContext, type ContextOptions } from '../server/context.js'
export { listOperations, type ListedOperation } from '../server/list-operations.js'
export { serializeOnServer as serialize } from '../wire/serialize-on-server.js'
export { deserializeUntrusted as deserialize } from '../wire/untrusted.js'
export { checkOptions, type Rule } from './check-options.js'
export type {
  Access,
  Change,
  ChangeFeed,
  HostDatabase,
  Schema,
  SchemaField,
  SchemaModel,
  TransactionOptions,
} from './host-database.js'
export { readJsonBody } from './json-body.js'
export { nearest, suggest } from './nearest.js'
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
  Problem,
  RunningPlugin,
} from './plugin.js'
export { sendError } from './send.js'
export { validateInput } from './validate-input.js'
