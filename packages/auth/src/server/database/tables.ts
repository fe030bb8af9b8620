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

/** The part of a Prisma delegate that auth uses. */
export interface Table<Row> {
  findUnique(args: object): Promise<Row | null>
  findFirst(args: object): Promise<Row | null>
  findMany(args: object): Promise<Row[]>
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
  /** Exists with email or social login. */
  tokens: Table<TokenRow>
  /** Exists with `externalAuthEntity`. */
  links: Table<{ provider: string; providerId: string; userId: UserId }>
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
  }
}
