import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { defineAuth, mountAuth } from '@app/auth/server'
import { createEmailSender } from '@app/email'
import { smtp } from '@app/email/smtp'
import { action, createOperationsHandler, query } from '@app/operations/server'
import express from 'express'
import helmet from 'helmet'
import { OAuth2Server } from 'oauth2-mock-server'
import { createTestDatabase } from 'test-support/database'
import { listen } from 'test-support/http'
import { startSmtpServer } from 'test-support/smtp'
import { build, defaultClientConditions } from 'vite'
import { vi } from 'vitest'

const models = `
model User {
  id                       Int           @id @default(autoincrement())
  username                 String?       @unique
  email                    String?       @unique
  password                 String?
  isEmailVerified          Boolean       @default(false)
  emailVerificationSentAt  DateTime?
  passwordResetSentAt      DateTime?
  address                  String?
  bio                      String?
  externalAuthAssociations SocialLogin[]
}
model SocialLogin {
  id         Int      @id @default(autoincrement())
  provider   String
  providerId String
  userId     Int
  user       User     @relation(fields: [userId], references: [id], onDelete: Cascade)
  createdAt  DateTime @default(now())
  @@unique([provider, providerId])
}
model AuthSession {
  id        String   @id
  userId    Int
  stamp     String
  userAgent String?
  createdAt DateTime @default(now())
  expiresAt DateTime
  @@index([userId])
  @@index([expiresAt])
}
model AuthToken {
  id        String    @id
  purpose   String
  userId    Int?
  stamp     String
  expiresAt DateTime?
  @@index([userId])
}
model AuthRateLimit {
  id        String   @id
  count     Int
  expiresAt DateTime
}`

const operations = {
  getNotes: query({
    authRequired: true,
    handler: (_args, { user }: any) => `notes of ${user.username ?? user.email}`,
  }),
  move: action({
    authRequired: true,
    entities: ['User'],
    handler: async (address: string, { user, entities }: any) => {
      await entities.User.update({ where: { id: user.id }, data: { address } })
    },
  }),
}

/** Auth in plain express under /app, with helmet's defaults, real mail and a real OIDC provider. */
export async function startApp() {
  const outDir = await mkdtemp(join(tmpdir(), 'auth-ui-'))
  const provider = new OAuth2Server()
  const app = express()
  const [mail, store, http] = await Promise.all([
    startSmtpServer(),
    createTestDatabase('sqlite', models),
    listen(app),
    provider.issuer.keys.generate('RS256').then(() => provider.start(0, '127.0.0.1')),
    // With NODE_ENV=test this bundles React's development build, whose StrictMode mounts twice.
    build({
      root: join(import.meta.dirname, 'fixtures'),
      base: '/app/',
      configFile: false,
      logLevel: 'error',
      resolve: { conditions: ['@app/source', ...defaultClientConditions] },
      build: { outDir, minify: false },
    }),
  ])
  for (const [name, value] of Object.entries(mail.env)) vi.stubEnv(name, value)
  const issuer = (provider.issuer.url = `http://127.0.0.1:${provider.address().port}`)
  const oidc = { issuer, configFn: () => ({ clientID: 'notes', clientSecret: 'secret' }) }

  const url = `${http.url}/app`
  const auth = await mountAuth(
    defineAuth({
      userEntity: 'User',
      externalAuthEntity: 'SocialLogin',
      methods: {
        usernameAndPassword: {},
        email: {
          emailVerification: { clientRoute: '/verify' },
          passwordReset: { clientRoute: '/reset' },
        },
        oidc: { acme: { ...oidc, label: 'Acme' } },
      },
      signup: { additionalFields: { address: (data) => data.address, bio: (data) => data.bio } },
    }),
    {
      db: store.database.client,
      appUrl: url,
      emailSender: createEmailSender({
        provider: smtp(),
        defaultFrom: { email: 'app@example.com' },
      }),
      log: { info() {}, warn() {}, error: console.error },
    },
  )

  app.use(helmet())
  app.get('/auth-config', (_req, res) => void res.json(auth.clientConfig))
  app.use(
    '/app',
    auth.handler,
    createOperationsHandler({ operations, db: auth.db, authenticate: auth.authenticate }),
    express.static(outDir),
    (_req, res) => res.sendFile(join(outDir, 'index.html')),
  )

  async function close() {
    await Promise.all([http.close(), auth.stop()])
    await Promise.all([
      mail.close(),
      provider.stop(),
      store.close(),
      rm(outDir, { recursive: true }),
    ])
  }
  return { url, mail, provider, users: auth.db.user, close }
}
