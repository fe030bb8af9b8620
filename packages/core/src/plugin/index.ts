export type { ClientHost, ClientPlugin, Problem } from '@app/kit'
export type {
  AppFacts,
  Identity,
  Interceptor,
  Keys,
  Logger,
  Mail,
  Measurement,
  ModelFacts,
  Pluggable,
  PluginCommand,
  PluginHost,
  RunningPlugin,
  TraceContext,
  Work,
} from '@app/kit/server'
export { definePlugin, type AppPlugin, type PluginOptions } from './define-plugin.js'
