import { presetIds, type PresetKey } from '../../config/methods.js'
import type { AuthConfig } from '../../config/types.js'
import type { AuthHost } from '../../context/context.js'
import { listProviders } from './list.js'

/**
 * Leaves out each `optional` provider that has neither of its credentials. A build and the schema
 * check use the whole config, so that setting the variables is enough to turn one on.
 */
export function withoutUnsetProviders(config: AuthConfig, env: AuthHost['env']): AuthConfig {
  const isSet = (variable?: string): boolean => Boolean(variable && env[variable])
  const off = new Set(
    listProviders(config.methods)
      .filter(({ method }) => method.optional)
      .filter(
        ({ variables }) =>
          ![variables.clientID, variables.clientSecret, variables.privateKey].some(isSet),
      )
      .map(({ id }) => id),
  )
  if (off.size === 0) return config

  const methods = Object.entries(config.methods).filter(
    ([key]) => !off.has(presetIds[key as PresetKey]),
  )
  const oidc = Object.entries(config.methods.oidc ?? {}).filter(([id]) => !off.has(id))
  const rest = Object.fromEntries(methods)
  if (config.methods.oidc) rest.oidc = Object.fromEntries(oidc)
  return { ...config, methods: rest }
}
