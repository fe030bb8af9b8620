import type { AuthClientConfig } from '../../client-config.js'
import { listProviders } from '../oauth/providers/list.js'
import { redirectsOf } from './methods.js'
import type { AuthConfig } from './types.js'

export function clientConfigOf(config: AuthConfig): AuthClientConfig {
  const { usernameAndPassword, email } = config.methods
  return {
    userEntity: config.userEntity,
    methods: { usernameAndPassword: Boolean(usernameAndPassword), email: Boolean(email) },
    providers: listProviders(config.methods).map(({ id, label }) => ({ id, label })),
    allowUnverifiedLogin: email?.allowUnverifiedLogin ?? false,
    ...redirectsOf(config),
  }
}
