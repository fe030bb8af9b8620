import { AppError, isRecord, throwIfAny, type Problem } from '@app/kit'
import type { ProviderSettings } from '../../config/social.js'
import type { AuthHost } from '../../context/context.js'
import type { Provider, ProviderSpec } from '../provider.js'

type Place = Pick<AuthHost, 'appUrl' | 'env'>

const callbackUrlOf = (spec: ProviderSpec, { appUrl }: Place): string =>
  `${appUrl}/auth/${spec.id}/callback`

function settingsOf(spec: ProviderSpec, { env }: Place, own?: ProviderSettings): ProviderSettings {
  const fromEnv = Object.entries(spec.variables).map(([setting, name]) => [setting, env[name]])
  const overrides = Object.entries(own ?? {}).filter(([, value]) => value !== undefined)
  return Object.fromEntries([...fromEnv, ...Object.entries(spec.defaults(env)), ...overrides])
}

export function checkSettings(spec: ProviderSpec, place: Place, own?: ProviderSettings): Problem[] {
  const settings = settingsOf(spec, place, own)
  const missing = Object.entries(spec.variables).filter(([setting]) => !settings[setting])
  if (missing.length > 0) {
    const names = new Intl.ListFormat('en').format(missing.map(([, name]) => name))
    return [
      {
        message: `${spec.label} login needs ${names} in the environment.`,
        fix: `Register an app with ${spec.label} whose callback URL is ${callbackUrlOf(spec, place)}, and put its values in .env.server or in the server's environment.`,
      },
    ]
  }
  if (typeof settings.issuer !== 'string' || isSafeIssuer(settings.issuer)) return []
  return [
    {
      message: `The issuer of ${spec.label} login, "${settings.issuer}", is not an https URL.`,
      fix: 'Give the URL in front of /.well-known/openid-configuration. Plain http is allowed only for localhost.',
    },
  ]
}

function isSafeIssuer(issuer: string): boolean {
  if (!URL.canParse(issuer)) return false
  const { protocol, hostname } = new URL(issuer)
  const isLocal = /^((.+\.)?localhost|127(\.\d+){3}|\[::1\])$/.test(hostname)
  return protocol === 'https:' || (protocol === 'http:' && isLocal)
}

/** Reads a provider's settings and imports its strategy, so that start-up finds what is missing. */
export async function loadProvider(spec: ProviderSpec, place: Place): Promise<Provider> {
  const { id, method, peer } = spec
  const own = await method.configFn?.()
  const problems = checkSettings(spec, place, own)
  throwIfAny(problems)

  const fixed = { callbackURL: callbackUrlOf(spec, place), timeout: method.timeout ?? 10_000 }
  try {
    const createStrategy = await spec.load({ ...settingsOf(spec, place, own), ...fixed })
    return { id, method, createStrategy, ...fixed }
  } catch (error) {
    // Node and each bundler word this differently, but all name the package.
    if (!peer || !isRecord(error) || !String(error.message).includes(peer)) throw error
    const message = `${spec.label} login needs the package ${peer}, which could not be loaded.`
    throw new AppError(`${message} Run: npm install ${peer}`, { cause: error })
  }
}
