import type { Imported } from '../spec/shape.js'
import { socialMethodsOf, type Auth, type SocialMethod } from '../spec/spec.js'
import { object, type Code } from './code.js'
import type { Conversion } from './conversion.js'
import type { ModuleWriter } from './module-writer.js'

const strategies: Record<SocialMethod, string> = {
  google: 'passport-google-oauth20',
  gitHub: 'passport-github2',
  discord: 'passport-oauth2',
  keycloak: 'openid-client',
  slack: 'openid-client',
  microsoft: 'openid-client',
}

const variableOf = (provider: string) => `${provider.toUpperCase()}_CLIENT_ID`

export function socialOptions(
  conversion: Conversion,
  writer: ModuleWriter,
  auth: Auth,
  name: SocialMethod,
): Code {
  const { configFn, getUserFieldsFn, userSignupFields } = auth.methods[name]!
  const adapt = (adapter: string, imported: Imported) =>
    `${writer.use({ compat: 'social.server' }, adapter)}(${writer.user(imported)})`
  conversion.packages.add(strategies[name])
  const optional = isOptionalProvider(conversion, name)
  if (!conversion.layout.inPlace) {
    const register = `Register <APP_URL>/auth/${name.toLowerCase()}/callback as the callback URL at this provider.`
    const off = optional
      ? ` This login is off until ${variableOf(name)} and its secret are set.`
      : ''
    conversion.note(auth.methods.at(name), register + off)
  }
  return object({
    optional: optional && 'true',
    configFn:
      configFn &&
      (conversion.project.version < 13 ? writer.user(configFn) : adapt('fromScopes', configFn)),
    getUserFieldsFn: getUserFieldsFn
      ? writer.user(getUserFieldsFn)
      : userSignupFields && adapt('fromSignupFields', userSignupFields),
  })
}

/** Secrets are seldom in a repository, and the rest of the app should start without them. */
export function isOptionalProvider({ project, layout }: Conversion, provider: string): boolean {
  const { files, spec } = project
  const variable = variableOf(provider)
  const method = socialMethodsOf(spec.app.auth).find((name) => variableOf(name) === variable)
  if (!method || layout.inPlace) return false
  const code = files.text(spec.app.auth!.methods[method]!.configFn?.file ?? '') ?? ''
  const hasOtherSource = /\bclientID\b/i.test(code) && !code.includes(variable)
  const env = files.text('.env.server') ?? files.text('.env') ?? ''
  const isSet = new RegExp(`^\\s*(export\\s+)?${variable}\\s*=[ \\t]*\\S`, 'm').test(env)
  return !hasOtherSource && !isSet
}
