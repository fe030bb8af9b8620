// The keys of `app` in every version from 0.7 to 0.23. A file need not keep to one version's.
import type { Entry } from '../language/syntax.js'
import { boolean, dict, imported, json, list, oneOf, pair, reference, string } from './shape.js'
import type { Infer, Shape } from './shape.js'

const sender = dict({ email: string }, { name: string })
const mailStep = dict({ clientRoute: reference('route') }, { getEmailContentFn: imported })
const social = dict(
  {},
  { configFn: imported, getUserFieldsFn: imported, userSignupFields: imported },
)

const methodsDict = dict(
  {},
  {
    usernameAndPassword: dict({}, { userSignupFields: imported }),
    email: dict(
      { fromField: sender, emailVerification: mailStep, passwordReset: mailStep },
      { allowUnverifiedLogin: boolean, userSignupFields: imported },
    ),
    google: social,
    gitHub: social,
    keycloak: social,
    discord: social,
    slack: social,
    microsoft: social,
  },
)

const listedMethods = new Map([
  ['EmailAndPassword', 'usernameAndPassword'],
  ['UsernameAndPassword', 'usernameAndPassword'],
  ['Google', 'google'],
])

/** Before 0.6, `methods` was a list of names. */
const methods: Shape<Infer<typeof methodsDict>> = (value, scope, label) => {
  if (value.type !== 'list') return methodsDict(value, scope, label)
  const { span } = value
  const names = list(oneOf(...listedMethods.keys()))(value, scope, label) ?? []
  const entries = names.map((name): Entry => ({
    key: { text: listedMethods.get(name)!, span },
    value: { type: 'dict', entries: [], span },
  }))
  return methodsDict({ type: 'dict', entries, span }, scope, label)
}

const auth = dict(
  { userEntity: reference('entity'), methods, onAuthFailedRedirectTo: string },
  {
    externalAuthEntity: reference('entity'),
    onAuthSucceededRedirectTo: string,
    signup: dict({}, { additionalFields: imported }),
    onBeforeSignup: imported,
    onAfterSignup: imported,
    onAfterEmailVerified: imported,
    onBeforeOAuthRedirect: imported,
    onBeforeLogin: imported,
    onAfterLogin: imported,
  },
)

const db = dict(
  {},
  {
    system: oneOf('SQLite', 'PostgreSQL'),
    seeds: list(imported),
    prismaSetupFn: imported,
    prisma: dict(
      {},
      {
        clientPreviewFeatures: list(string),
        dbExtensions: list(
          dict({ name: string }, { map: string, schema: string, version: string }),
        ),
      },
    ),
  },
)

/** The earliest Wasp had these in a json block, without the outer braces. */
const dependencies: Shape<[string, string][]> = (value, scope, label) => {
  if (value.type !== 'json') {
    return list(pair(string, string, '("redux", "^4.0.5")'))(value, scope, label)
  }
  const text = value.text.trimStart().startsWith('{') ? value.text : `{${value.text}}`
  const read = json({ ...value, text }, scope, label)
  return read && Object.entries(read.value as object).map(([name, range]) => [name, String(range)])
}

export const appShape = dict(
  { title: string },
  {
    wasp: dict({ version: string }, {}),
    head: list(string),
    auth,
    db,
    dependencies,
    server: dict(
      {},
      { setupFn: imported, middlewareConfigFn: imported, envValidationSchema: imported },
    ),
    client: dict(
      {},
      {
        rootComponent: imported,
        setupFn: imported,
        baseDir: string,
        envValidationSchema: imported,
      },
    ),
    emailSender: dict(
      { provider: oneOf('SMTP', 'SendGrid', 'Mailgun', 'Resend', 'Dummy') },
      { defaultFrom: sender },
    ),
    webSocket: dict({ fn: imported }, { autoConnect: boolean }),
  },
)
