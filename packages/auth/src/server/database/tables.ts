import type { AuthConfig } from '../config/types.js'
import type { Fields, UserId } from '../fields.js'

/** Only the fields of the methods that are on exist. */
export interface UserRow extends Fields {
  id: UserId
  username?: string | null
  email?: string | null
  password?: string | null
  isEmailVerified?: boolean | null
  emailVerificationSentAt?: Date | null
  suspendedAt?: Date | null
}

export interface SessionRow {
  /** The digest of the session's secret. */
  id: string
  userId: UserId
  stamp: string
  userAgent: string | null
  createdAt: Date
  expiresAt: Date
}

export interface TokenRow {
  id: string
  purpose: string
  userId: UserId | null
  stamp: string
  expiresAt: Date | null
}

export interface PasskeyRow {
  /** The credential's id, in base64url. */
  id: string
  userId: UserId
  name: string
  publicKey: string
  counter: bigint
  createdAt: Date
  lastUsedAt: Date | null
}

export interface TwoFactorRow {
  userId: UserId
  /** Sealed under `APP_SECRET`. */
  secret: string
  /** The digests of the unused ones, joined by spaces. */
  recoveryCodes: string
  /** The time step of the last code that was taken. */
  lastStep: number
  confirmedAt: Date | null
}

export interface ApiKeyRow {
  /** The digest of the key. */
  id: string
  userId: UserId
  name: string
  start: string
  /** Joined by spaces. Null is every scope. */
  scopes: string | null
  createdAt: Date
  expiresAt: Date | null
  lastUsedAt: Date | null
}

/** The part of a Prisma delegate that auth uses. */
export interface Table<Row> {
  findUnique(args: object): Promise<Row | null>
  findFirst(args: object): Promise<Row | null>
  findMany(args: object): Promise<Row[]>
  count(args: object): Promise<number>
  create(args: object): Promise<Row>
  upsert(args: object): Promise<Row>
  update(args: object): Promise<Row>
  updateMany(args: object): Promise<{ count: number }>
  deleteMany(args: object): Promise<{ count: number }>
}

export interface Tables {
  users: Table<UserRow>
  sessions: Table<SessionRow>
  rateLimits: Table<{ id: string; count: number; expiresAt: Date }>
  /** Exists if `needsTokens`. */
  tokens: Table<TokenRow>
  /** Exists with `externalAuthEntity`. */
  links: Table<{ provider: string; providerId: string; userId: UserId }>
  /** Each of these exists with its feature. */
  passkeys: Table<PasskeyRow>
  twoFactors: Table<TwoFactorRow>
  apiKeys: Table<ApiKeyRow>
}

export function delegateName(model: string): string {
  return model.charAt(0).toLowerCase() + model.slice(1)
}

export function tablesOf(client: object, config: AuthConfig): Tables {
  const table = <Row>(model: string): Table<Row> => Reflect.get(client, delegateName(model))
  return {
    users: table(config.userEntity),
    sessions: table('AuthSession'),
    rateLimits: table('AuthRateLimit'),
    tokens: table('AuthToken'),
    links: table(config.externalAuthEntity ?? ''),
    passkeys: table('AuthPasskey'),
    twoFactors: table('AuthTwoFactor'),
    apiKeys: table('AuthApiKey'),
  }
}
