import type { Pluggable } from '@app/operations/adapter'
import { Strategy } from 'passport-github2'
import { expectTypeOf } from 'vitest'
import { defineAdditionalSignupFields, defineAuth, mountAuth, withValidation } from './index.js'

const auth = defineAuth({
  userEntity: 'User',
  methods: {
    email: {
      emailVerification: {
        clientRoute: '/verify',
        getEmailContentFn: ({ verificationLink }) => ({ subject: 'Hi', text: verificationLink }),
      },
      passwordReset: { clientRoute: '/reset' },
    },
    google: {},
    gitHub: { getUserFieldsFn: (_context, { profile }) => ({ email: profile.emails[0]?.value }) },
    passport: {
      enterprise: {
        strategy: ({ callbackURL, verify }) =>
          new Strategy({ clientID: 'id', clientSecret: 'secret', callbackURL }, verify),
      },
    },
  },
  signup: { additionalFields: defineAdditionalSignupFields({ address: (data) => data.address }) },
  customValidations: [{ validates: 'username', message: 'Long', validator: (it) => it.length < 9 }],
  onAfterLogin: ({ oauth }) => (oauth ? { redirectTo: '/welcome' } : undefined),
})
expectTypeOf(auth).toExtend<Pluggable>()

declare const db: { user: { create(args: { data: { password: string } }): void } }
const mounted = await mountAuth(auth, { db, appUrl: 'https://example.com' })
expectTypeOf(mounted.db).toEqualTypeOf(db)
db.user.create({ data: { password: 'x' }, ...withValidation({ skipDefaultValidations: true }) })

// @ts-expect-error The key is `gitHub`.
defineAuth({ userEntity: 'User', methods: { github: {} } })
// @ts-expect-error Email login needs its two pages.
defineAuth({ userEntity: 'User', methods: { email: {} } })
// @ts-expect-error A hook never sees the password.
defineAuth({ userEntity: 'User', methods: {}, onAfterSignup: ({ user }) => user.password })
