import { readSchema } from '@app/db'
import { describe, expect, test, vi } from 'vitest'
import { emailMethod } from '../../../test/app.js'
import { accountModels, fullModels, memberModels } from '../../../test/models.js'
import { defineAuth } from '../index.js'

const schemaOf = (models: string) =>
  readSchema(`datasource db {\n provider = "sqlite"\n}\n${models}`)
const pluginOf = (config: object) =>
  defineAuth({ userEntity: 'User', methods: { usernameAndPassword: {} }, ...config })['~plugin']
const problems = (config: object, models = fullModels) =>
  pluginOf(config).check!({ schema: schemaOf(models), routePaths: ['/verify', '/reset'] })
const report = (config: object, models?: string) =>
  problems(config, models)
    .map(({ message, fix }) => `${message} ${fix}`)
    .join('\n')

const social = { externalAuthEntity: 'SocialLogin', methods: { google: {} } }
const withEmail = { methods: { email: emailMethod } }

describe('the schema', () => {
  test.each([
    {},
    withEmail,
    social,
    { ...social, methods: { google: {}, email: emailMethod, usernameAndPassword: {} } },
    { methods: { magicLink: { clientRoute: '/verify' } } },
    {
      methods: { magicLink: { clientRoute: '/verify' }, usernameAndPassword: {}, passkey: {} },
      twoFactor: {},
      apiKeys: {},
      suspension: true,
    },
  ])('is right once the printed lines are added (%#)', (config) => {
    const added = problems(config, '').map(({ fix }) => fix.replace('Add:', ''))
    expect(added.length).toBeGreaterThanOrEqual(3)
    expect(problems(config, added.join('\n'))).toEqual([])
    const declared = (pluginOf(config).models as any)({ schema: schemaOf('') })
    expect(problems(config, declared)).toEqual([])
  })

  test('only what is lacking is declared, whatever form the rest has', () => {
    const declared = (config: object, models: string) =>
      (pluginOf(config).models as any)({ schema: schemaOf(models) })
    expect(
      declared({ userEntity: 'Member', externalAuthEntity: 'SocialLogin' }, memberModels),
    ).toBe('')
    expect(declared({ apiKeys: {}, twoFactor: {} }, accountModels)).toBe('')
    expect(declared({ suspension: true }, fullModels)).toBe(
      'model User {\n  suspendedAt DateTime?\n}\n',
    )
  })

  test('keys and passkeys must go with their user', () => {
    const models = accountModels.replaceAll(', onDelete: Cascade)\n  name', ')\n  name')
    expect(report({ apiKeys: {} }, models)).toContain('AuthApiKey to have `onDelete: Cascade`')
  })

  test.each([
    [{ methods: { passkey: {} } }, 'no login method by which to sign up'],
    [{ methods: { magicLink: { clientRoute: '/nowhere' } } }, 'magicLink.clientRoute'],
    [
      { methods: { custom: { email: { identify() {} } } } },
      'method name "email" is already in use',
    ],
    [{ account: { changeEmail: true } }, 'needs the method `email` or `magicLink`'],
    [{ apiKeys: { scopes: ['two words'] } }, 'a word without spaces'],
    [{ twoFactor: true }, 'invalid `twoFactor`'],
  ])('refuses %j', (config, text) => {
    expect(report(config, accountModels)).toContain(text)
  })

  test("needs two more models for usernames, keyed like the user's", () => {
    const user =
      'model User {\n id String @id @default(uuid())\n username String @unique\n password String\n}'
    expect(problems({}, user)).toEqual([
      {
        message: expect.stringContaining('AuthSession'),
        fix: expect.stringMatching(/userId +String/),
      },
      { message: expect.stringContaining('AuthRateLimit'), fix: expect.any(String) },
    ])
  })

  test('a missing field is named with its place and its line', () => {
    expect(report(withEmail, fullModels.replace(/isEmailVerified.*/, ''))).toBe(
      'Email login needs the field `isEmailVerified` on model User (schema.prisma:4). Add:\n  isEmailVerified Boolean @default(false)',
    )
  })

  test.each([
    [{}, /(username +String\?) +@unique/, '$1', '`username` on model User to be @unique'],
    [{}, /password +String/, 'password Int', 'to be of type String'],
    [{}, /id +Int +@id @default\(autoincrement\(\)\)/, 'id Int @id', 'to have a @default'],
    [{}, /id +Int +@id/, 'id BigInt @id', 'an Int or a String'],
    [{}, /userId +Int\n +stamp/, 'userId String\n stamp', 'AuthSession to be of type Int'],
    [{}, /address +String\?/, 'address String', 'no value for the required field `address`'],
    [withEmail, /(passwordResetSentAt +DateTime)\?/, '$1', 'to be optional'],
    [withEmail, /(username +String)\?/, '$1', 'A signup by email has no value'],
    [social, /externalAuthAssociations/, 'links', 'externalAuthAssociations SocialLogin[]'],
    [social, /providerId String/, 'providerId Int', 'SocialLogin to be of type String'],
  ])('a flawed field is reported (%#)', (config, pattern, replacement, message) => {
    expect(report(config, fullModels.replace(pattern, replacement))).toContain(message)
  })
})

test.each([
  [{ methods: undefined }, 'no login method'],
  [{ userEntity: 'Usr' }, 'Did you mean User?'],
  [{ userEntity: undefined }, '`auth` has no `userEntity`'],
  [{ onBeforLogin() {} }, 'Did you mean `onBeforeLogin`?'],
  [{ methods: { github: {} } }, 'Did you mean `gitHub`?'],
  [{ methods: { usernameAndPassword: true } }, 'It must be an object'],
  [{ methods: { email: {} } }, 'has no `methods.email.passwordReset`'],
  [{ methods: { email: { ...emailMethod, passwordReset: { clientRoute: '/x' } } } }, 'is "/x"'],
  [{ methods: { google: {} } }, 'externalAuthEntity'],
  [{ ...social, methods: { oidc: { 'My Idp': {} } } }, 'cannot be part of a URL'],
  [{ ...social, methods: { google: {}, oidc: { google: {} } } }, 'already in use'],
  [{ rateLimit: { perAccount: 0 } }, 'a whole number above 0'],
  [{ privateFields: ['apikey'] }, 'Did you mean `apiKey`?'],
  [{ privateFields: ['id'] }, 'cannot hide `id`'],
  [{ signup: { additionalFields: { isEmailVerified: () => true } } }, 'which auth manages'],
  [{ onAuthFailedRedirectTo: '//example.com' }, 'not a path of this app'],
])('a mistake in the options is reported: %j', (config, message) => {
  expect(report(config)).toContain(message)
})

describe('the environment', () => {
  const facts: any = {
    mode: 'production',
    appUrl: 'https://example.com',
    env: {},
    log: { warn() {} },
  }
  const check = (config: object, more = {}) =>
    pluginOf(config).checkEnvironment!({ ...facts, ...more })

  test('production needs a sender that delivers', () => {
    expect(check(withEmail)).toHaveLength(1)
    expect(check(withEmail, { emailSender: { canDeliver: false } })).toHaveLength(1)
    expect(check(withEmail, { emailSender: { canDeliver: true } })).toEqual([])
    expect(check(withEmail, { mode: 'development' })).toEqual([])
  })

  test('a missing credential is named, with the callback URL to register', async () => {
    const message = 'GitHub login needs GITHUB_CLIENT_SECRET in the environment.'
    const fix = expect.stringContaining('https://example.com/auth/github/callback')
    const env = { GITHUB_CLIENT_ID: 'id' }
    expect(check({ methods: { gitHub: {} } }, { env })).toEqual([{ message, fix }])
    const plugin = pluginOf({ methods: { gitHub: { configFn: async () => ({ clientID: 'id' }) } } })
    await expect(plugin.start({ ...facts, database: {} })).rejects.toThrow(message)
  })

  test('an optional provider is off without its credentials, but stays in a build', () => {
    const optional = { optional: true }
    const config = { methods: { gitHub: optional, oidc: { sso: optional } } }
    const shown = (env: object) =>
      (pluginOf(config).client!.config({ env } as any) as any).providers
    expect(check(config, { env: {} })).toEqual([])
    expect(shown({})).toEqual([])
    expect(shown({ SSO_CLIENT_ID: 'id' })).toEqual([{ id: 'sso', label: 'Sso' }])
    const half = check(config, { env: { GITHUB_CLIENT_ID: 'id' } })
    expect(half[0]?.message).toContain('GITHUB_CLIENT_SECRET')
    expect(pluginOf(config).build).toEqual({
      unusedModules: [
        'passport-google-oauth20',
        '@simplewebauthn/server',
        '@simplewebauthn/server/helpers',
        'uqr',
      ],
    })
  })

  test('an issuer must be https, unless it is on this machine', () => {
    const env = { KEYCLOAK_CLIENT_ID: 'id', KEYCLOAK_CLIENT_SECRET: 'secret' }
    const at = (KEYCLOAK_REALM_URL?: string) =>
      check({ methods: { keycloak: {} } }, { env: { ...env, KEYCLOAK_REALM_URL } })[0]?.message
    expect(at()).toContain('KEYCLOAK_REALM_URL')
    expect(at('http://localhost.example.com/realms/a')).toContain('not an https URL')
    expect(at('http://localhost:8080/realms/a')).toBeUndefined()
  })

  test('a strategy that is not installed is named', async () => {
    vi.doMock('passport-github2', () => ({
      get default() {
        throw new Error("Cannot find package 'passport-github2'")
      },
    }))
    const env = { GITHUB_CLIENT_ID: 'id', GITHUB_CLIENT_SECRET: 'secret' }
    await expect(
      pluginOf({ methods: { gitHub: {} } }).start({ ...facts, env, database: {} }),
    ).rejects.toThrow('npm install passport-github2')
  })
})

test('the browser learns of the methods, and a build of the strategies it can leave out', () => {
  const plugin = pluginOf({ methods: { google: {}, usernameAndPassword: {} } })
  expect(plugin.client!.config({} as any)).toMatchObject({
    methods: { usernameAndPassword: true, email: false },
    providers: [{ id: 'google', label: 'Google' }],
    onAuthFailedRedirectTo: '/login',
  })
  expect(plugin.build).toEqual({
    unusedModules: [
      'passport-github2',
      'openid-client',
      'openid-client/passport',
      '@simplewebauthn/server',
      '@simplewebauthn/server/helpers',
      'uqr',
    ],
  })
})
