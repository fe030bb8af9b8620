import {
  aBoolean,
  aFunction,
  anObject,
  aRecordOf,
  aString,
  checkOptions as check,
  isRecord,
  required,
  type Problem,
  type Rule,
} from '@app/kit'
import { presetIds } from '../config/methods.js'
import type { AuthConfig } from '../config/types.js'

const aCount: Rule = {
  expected: 'a whole number above 0',
  test: (value) => Number.isSafeInteger(value) && Number(value) > 0,
}
const aRoute: Rule = {
  expected: 'a route from `routes`',
  test: (value) => typeof (isRecord(value) ? value.path : value) === 'string',
}
const aList = (each: Rule): Rule => ({ expected: 'a list', test: Array.isArray, each })

const validation = {
  skipDefaultValidations: aBoolean,
  customValidations: aList(
    anObject({
      validates: required(aString),
      message: required(aString),
      validator: required(aFunction),
    }),
  ),
}
const anyProvider = { getUserFieldsFn: aFunction, label: aString, timeout: aCount }
const social = { ...anyProvider, configFn: aFunction, optional: aBoolean }
const oidc = anObject({ ...social, issuer: aString })
const mailFlow = required(anObject({ clientRoute: required(aRoute), getEmailContentFn: aFunction }))

const rules: Record<string, Rule> = {
  userEntity: required(aString),
  externalAuthEntity: aString,
  methods: anObject({
    usernameAndPassword: anObject(validation),
    email: anObject({
      ...validation,
      fromField: anObject({ name: aString, email: required(aString) }),
      emailVerification: mailFlow,
      passwordReset: mailFlow,
      allowUnverifiedLogin: aBoolean,
    }),
    ...Object.fromEntries(Object.keys(presetIds).map((key) => [key, anObject(social)])),
    keycloak: oidc,
    microsoft: anObject({ ...social, tenant: aString }),
    oidc: aRecordOf(oidc),
    passport: aRecordOf(
      anObject({
        ...anyProvider,
        strategy: required(aFunction),
        authenticateOptions: { expected: 'an object', test: isRecord },
      }),
    ),
  }),
  onAuthFailedRedirectTo: aString,
  onAuthSucceededRedirectTo: aString,
  signup: anObject({ additionalFields: aRecordOf(aFunction) }),
  privateFields: aList(aString),
  rateLimit: anObject({
    perAccount: aCount,
    perAddress: aCount,
    windowSeconds: aCount,
    mailsPerDay: aCount,
    usernameSignupsPerDay: aCount,
  }),
  sessionCache: aBoolean,
  ...validation,
  onBeforeSignup: aFunction,
  onAfterSignup: aFunction,
  onBeforeLogin: aFunction,
  onAfterLogin: aFunction,
  onAfterEmailVerified: aFunction,
  onBeforeOAuthRedirect: aFunction,
}

/** Types do not protect a JavaScript app, where a misspelt `onBeforeLogin` would let everyone in. */
export function checkOptions(config: AuthConfig): Problem[] {
  return check('`auth`', config, rules)
}
