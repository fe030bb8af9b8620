import { nearest, type Problem } from '@app/operations/adapter'
import { presetIds } from '../config/methods.js'
import type { AuthConfig } from '../config/types.js'
import { isFields } from '../database/tables.js'

type Kind = 'string' | 'boolean' | 'function' | 'count' | 'route'
/** A list is `[item]`. In an object, `*` stands for any key and a trailing `!` marks a required one. */
type Shape = Kind | [Shape] | { [key: string]: Shape }

const validation: Record<string, Shape> = {
  skipDefaultValidations: 'boolean',
  customValidations: [{ 'validates!': 'string', 'message!': 'string', 'validator!': 'function' }],
}
const anyProvider = { getUserFieldsFn: 'function', label: 'string', timeout: 'count' } as const
const social = { ...anyProvider, configFn: 'function', optional: 'boolean' } as const
const oidc = { ...social, issuer: 'string' } as const
const mailFlow = { 'clientRoute!': 'route', getEmailContentFn: 'function' } as const

const configShape: Shape = {
  'userEntity!': 'string',
  externalAuthEntity: 'string',
  methods: {
    usernameAndPassword: validation,
    email: {
      ...validation,
      fromField: { name: 'string', 'email!': 'string' },
      'emailVerification!': mailFlow,
      'passwordReset!': mailFlow,
      allowUnverifiedLogin: 'boolean',
    },
    ...Object.fromEntries(Object.keys(presetIds).map((key) => [key, social])),
    keycloak: oidc,
    microsoft: { ...social, tenant: 'string' },
    oidc: { '*': oidc },
    passport: { '*': { ...anyProvider, 'strategy!': 'function', authenticateOptions: {} } },
  },
  onAuthFailedRedirectTo: 'string',
  onAuthSucceededRedirectTo: 'string',
  signup: { additionalFields: { '*': 'function' } },
  privateFields: ['string'],
  rateLimit: {
    perAccount: 'count',
    perAddress: 'count',
    windowSeconds: 'count',
    mailsPerDay: 'count',
    usernameSignupsPerDay: 'count',
  },
  sessionCache: 'boolean',
  ...validation,
  onBeforeSignup: 'function',
  onAfterSignup: 'function',
  onBeforeLogin: 'function',
  onAfterLogin: 'function',
  onAfterEmailVerified: 'function',
  onBeforeOAuthRedirect: 'function',
}

const kinds: Record<Kind, [description: string, test: (value: unknown) => boolean]> = {
  string: ['a string', (value) => typeof value === 'string'],
  boolean: ['true or false', (value) => typeof value === 'boolean'],
  function: ['a function', (value) => typeof value === 'function'],
  count: ['a whole number above 0', (value) => Number.isSafeInteger(value) && Number(value) > 0],
  route: [
    'a route from `routes`',
    (value) => typeof (isFields(value) ? value.path : value) === 'string',
  ],
}

/** Types do not protect a JavaScript app, where a misspelt `onBeforeLogin` would let everyone in. */
export function checkOptions(config: AuthConfig): Problem[] {
  return check(config, configShape, 'auth')
}

function check(value: unknown, shape: Shape, path: string): Problem[] {
  const mustBe = (description: string): Problem[] => [
    {
      message: `\`${path}\` is ${value === undefined ? 'missing' : 'of the wrong kind'}.`,
      fix: `Set it to ${description}.`,
    },
  ]
  if (typeof shape === 'string') return kinds[shape][1](value) ? [] : mustBe(kinds[shape][0])
  if (Array.isArray(shape)) {
    if (!Array.isArray(value)) return mustBe('a list')
    return value.flatMap((item, index) => check(item, shape[0], `${path}[${index}]`))
  }

  const required = Object.keys(shape).flatMap((key) => (key.endsWith('!') ? key.slice(0, -1) : []))
  if (!isFields(value)) return mustBe(`an object: {${required.map((key) => ` ${key} `).join(',')}}`)
  const known = Object.keys(shape).map((key) => key.replace('!', ''))
  if (known.length === 0) return []

  const present = Object.keys(value).filter((key) => value[key] !== undefined)
  return [...new Set([...present, ...required])].flatMap((key) => {
    const inner = known.includes(key) ? (shape[key] ?? shape[`${key}!`]) : shape['*']
    if (inner) return check(value[key], inner, `${path}.${key}`)
    const similar = nearest(key, known)
    const fix = similar ? `Did you mean \`${similar}\`?` : `The options are ${known.join(', ')}.`
    return [{ message: `\`${path}\` has no option \`${key}\`.`, fix }]
  })
}
