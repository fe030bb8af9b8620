import type { AuthClientConfig } from '../client-config.js'
import { redirectsOf } from './config/methods.js'
import type { AuthConfig } from './config/types.js'
import { listProviders } from './oauth/providers/list.js'

export function clientConfigOf(config: AuthConfig): AuthClientConfig {
  const { usernameAndPassword, email, magicLink, passkey } = config.methods
  return {
    userEntity: config.userEntity,
    methods: {
      usernameAndPassword: Boolean(usernameAndPassword),
      email: Boolean(email),
      ...(magicLink && { magicLink: true }),
      ...(passkey && { passkey: true }),
    },
    providers: listProviders(config.methods).map(({ id, label }) => ({ id, label })),
    allowUnverifiedLogin: email?.allowUnverifiedLogin ?? false,
    ...redirectsOf(config),
  }
}
