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
const aSender = anObject({ name: aString, email: required(aString) })
const aScope: Rule = {
  expected: 'a word without spaces',
  test: (value) => typeof value === 'string' && /^[!-~]+$/.test(value),
}
const account = anObject({ changeEmail: aBoolean, delete: aBoolean, getEmailContentFn: aFunction })
const mailFlow = required(anObject({ clientRoute: required(aRoute), getEmailContentFn: aFunction }))

const rules: Record<string, Rule> = {
  userEntity: required(aString),
  externalAuthEntity: aString,
  methods: anObject({
    usernameAndPassword: anObject(validation),
    email: anObject({
      ...validation,
      fromField: aSender,
      emailVerification: mailFlow,
      passwordReset: mailFlow,
      allowUnverifiedLogin: aBoolean,
    }),
    magicLink: anObject({
      clientRoute: required(aRoute),
      fromField: aSender,
      getEmailContentFn: aFunction,
      allowSignup: aBoolean,
    }),
    passkey: anObject({ domain: aString }),
    custom: aRecordOf(anObject({ identify: required(aFunction), accountField: aString })),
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
  twoFactor: anObject({ issuer: aString }),
  apiKeys: anObject({
    scopes: aList(aScope),
    expiresInDays: {
      expected: 'a whole number from 1 to 3650, or null',
      test: (value) => value === null || (aCount.test(value) && Number(value) <= 3650),
    },
  }),
  account: {
    ...account,
    expected: 'an object, or false',
    test: (value) => value === false || isRecord(value),
  },
  suspension: aBoolean,
  requireRecentLogin: aBoolean,
  recentLoginSeconds: aCount,
  withSocialLogins: aBoolean,
  ...validation,
  onBeforeSignup: aFunction,
  onAfterSignup: aFunction,
  onBeforeLogin: aFunction,
  onAfterLogin: aFunction,
  onAfterEmailVerified: aFunction,
  onBeforeOAuthRedirect: aFunction,
  onBeforeEmailChange: aFunction,
  onAfterEmailChange: aFunction,
  onBeforeDeleteAccount: aFunction,
  onAfterDeleteAccount: aFunction,
}

/** Types do not protect a JavaScript app, where a misspelt `onBeforeLogin` would let everyone in. */
export function checkOptions(config: AuthConfig): Problem[] {
  return check('`auth`', config, rules)
}
