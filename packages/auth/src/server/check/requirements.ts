// What auth needs of the schema, written as the lines that an error tells the user to add.
import type { Schema, SchemaField, SchemaModel } from '@app/kit/server'
import { hasOtherWaysIn, socialIdsOf, userOfTokens, usesEmail } from '../config/methods.js'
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
  const password = `password String${hasOtherWaysIn(config) ? '?' : ''}`
  const name = `String${methods.usernameAndPassword && usesEmail(config) ? '?' : ''} @unique`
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
  if (methods.magicLink && !methods.email) {
    const lines = [
      `email ${hasSocial ? 'String? @unique' : name}`,
      'isEmailVerified Boolean @default(false)',
    ]
    requirements.push({ model, by: 'Login by magic link', lines })
  }
  if (config.suspension)
    requirements.push({ model, by: 'Suspension', lines: ['suspendedAt DateTime?'] })
  for (const { by, onUser } of ownedModels(config, ''))
    requirements.push({ model, by, lines: [onUser] })
  if (externalAuthEntity) {
    const lines = [`externalAuthAssociations ${externalAuthEntity}[]`]
    requirements.push({ model, by: 'Social login', lines })
  }
  return requirements
}

export function modelRequirements(config: AuthConfig, idType: string): Requirement[] {
  const requirements: Requirement[] = [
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
  const tokensBy = userOfTokens(config)
  if (tokensBy) {
    requirements.push({
      model: 'AuthToken',
      by: tokensBy,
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
  return [...requirements, ...ownedModels(config, idType)]
}

/** These rows are ways in, so they must go with their user, whose id a later user may get. */
function ownedModels(config: AuthConfig, idType: string): (Requirement & { onUser: string })[] {
  const user = `user ${config.userEntity} @relation(fields: [userId], references: [id], onDelete: Cascade)`
  const listed = ['id String @id', `userId ${idType}`, user, 'name String']
  const dates = ['createdAt DateTime @default(now())', 'lastUsedAt DateTime?', '@@index([userId])']
  const models = [
    config.methods.passkey && {
      model: 'AuthPasskey',
      by: 'Passkey login',
      onUser: 'passkeys AuthPasskey[]',
      lines: [...listed, 'publicKey String', 'counter BigInt', ...dates],
    },
    config.twoFactor && {
      model: 'AuthTwoFactor',
      by: 'The second factor',
      onUser: 'twoFactor AuthTwoFactor?',
      lines: [
        `userId ${idType} @id`,
        user,
        'secret String',
        'recoveryCodes String',
        'lastStep Int',
        'confirmedAt DateTime?',
      ],
    },
    config.apiKeys && {
      model: 'AuthApiKey',
      by: 'The `apiKeys` option',
      onUser: 'apiKeys AuthApiKey[]',
      lines: [...listed, 'start String', 'scopes String?', 'expiresAt DateTime?', ...dates],
    },
  ]
  return models.filter((model) => model !== undefined)
}

/**
 * What the schema lacks, as Prisma text. A field that exists is left out, as auth accepts more forms
 * of it than one line can say: an id may be an Int or a String, for instance.
 */
export function missingModels(config: AuthConfig, schema: Schema): string {
  const userLines = userRequirements(config).flatMap(({ lines }) => lines)
  const user = { model: config.userEntity, lines: userLines }
  return [user, ...modelRequirements(config, userIdType(config, schema))]
    .flatMap(({ model, lines }) => {
      const existing = schema.models.find(({ name }) => name === model)
      const lacking = existing
        ? lines.filter((line) => !line.startsWith('@@') && !fieldFor(line, existing, config))
        : lines
      return lacking.length > 0 ? `model ${model} {\n  ${lacking.join('\n  ')}\n}\n` : []
    })
    .join('\n')
}

/** The field of `model` that a required line is about, if it has one. */
export function fieldFor(
  line: string,
  model: SchemaModel,
  config: AuthConfig,
): SchemaField | undefined {
  const [name, type] = line.split(/\W+/)
  // Auth never follows a relation from the user to its own models, so that may have any name.
  const isBackRelation = ownedModels(config, '').some(({ onUser }) => onUser === line)
  return model.fields.find((field) => (isBackRelation ? field.type === type : field.name === name))
}

export function userIdType(config: AuthConfig, schema: Schema): string {
  const user = schema.models.find(({ name }) => name === config.userEntity)
  return user?.fields.find(({ name }) => name === 'id')?.type === 'String' ? 'String' : 'Int'
}
