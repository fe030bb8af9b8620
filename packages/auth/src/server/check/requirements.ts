// What auth needs of the schema, written as the lines that an error tells the user to add.
import { needsTokens, passwordMethodsOf, socialIdsOf } from '../config/methods.js'
import type { AuthConfig } from '../config/types.js'

export interface Requirement {
  model: string
  /** Who needs it, as the subject of a sentence. */
  by: string
  lines: string[]
}

export function userRequirements(config: AuthConfig): Requirement[] {
  const { userEntity: model, externalAuthEntity, methods } = config
  const hasSocial = socialIdsOf(config).length > 0
  const password = `password String${hasSocial ? '?' : ''}`
  const name = `String${passwordMethodsOf(config).length > 1 ? '?' : ''} @unique`
  const requirements = [{ model, by: 'Auth', lines: ['id Int @id @default(autoincrement())'] }]

  if (methods.usernameAndPassword) {
    requirements.push({ model, by: 'Username login', lines: [`username ${name}`, password] })
  }
  if (methods.email) {
    const lines = [
      `email ${hasSocial ? 'String? @unique' : name}`,
      ...(methods.usernameAndPassword ? [] : [password]),
      'isEmailVerified Boolean @default(false)',
      'emailVerificationSentAt DateTime?',
      'passwordResetSentAt DateTime?',
    ]
    requirements.push({ model, by: 'Email login', lines })
  }
  if (externalAuthEntity) {
    const lines = [`externalAuthAssociations ${externalAuthEntity}[]`]
    requirements.push({ model, by: 'Social login', lines })
  }
  return requirements
}

export function modelRequirements(config: AuthConfig, idType: string): Requirement[] {
  const requirements = [
    {
      model: 'AuthSession',
      by: 'Auth',
      lines: [
        'id        String   @id',
        `userId    ${idType}`,
        'stamp     String',
        'userAgent String?',
        'createdAt DateTime @default(now())',
        'expiresAt DateTime',
        '@@index([userId])',
        '@@index([expiresAt])',
      ],
    },
    {
      model: 'AuthRateLimit',
      by: 'Auth',
      lines: ['id        String   @id', 'count     Int', 'expiresAt DateTime'],
    },
  ]
  if (needsTokens(config)) {
    requirements.push({
      model: 'AuthToken',
      by: config.methods.email ? 'Email login' : 'Social login',
      lines: [
        'id        String    @id',
        'purpose   String',
        `userId    ${idType}?`,
        'stamp     String',
        'expiresAt DateTime?',
        '@@index([userId])',
      ],
    })
  }
  if (config.externalAuthEntity) {
    requirements.push({
      model: config.externalAuthEntity,
      by: 'Social login',
      lines: [
        'id         Int      @id @default(autoincrement())',
        'provider   String',
        'providerId String',
        `userId     ${idType}`,
        `user       ${config.userEntity} @relation(fields: [userId], references: [id], onDelete: Cascade)`,
        'createdAt  DateTime @default(now())',
        '@@unique([provider, providerId])',
      ],
    })
  }
  return requirements
}
