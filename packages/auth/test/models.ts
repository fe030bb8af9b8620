const authModels = (id: string) => `
model AuthSession {
  id        String   @id
  userId    ${id}
  stamp     String
  userAgent String?
  createdAt DateTime @default(now())
  expiresAt DateTime

  @@index([userId])
  @@index([expiresAt])
}

model AuthRateLimit {
  id        String   @id
  count     Int
  expiresAt DateTime
}

model AuthToken {
  id        String    @id
  purpose   String
  userId    ${id}?
  stamp     String
  expiresAt DateTime?

  @@index([userId])
}

model SocialLogin {
  id         Int      @id @default(autoincrement())
  provider   String
  providerId String
  userId     ${id}
  user       ${id === 'Int' ? 'User' : 'Member'} @relation(fields: [userId], references: [id], onDelete: Cascade)
  createdAt  DateTime @default(now())

  @@unique([provider, providerId, userId])
}
`

/** Room for every method. The link model has Wasp's key, which does not stop a second user. */
export const fullModels = `model User {
  id                        Int       @id @default(autoincrement())
  username                  String?   @unique
  isUsernameCaseInsensitive Boolean   @default(false)
  email                     String?   @unique
  password                  String?
  isEmailVerified           Boolean   @default(false)
  emailVerificationSentAt   DateTime?
  passwordResetSentAt       DateTime?
  isAdmin                   Boolean   @default(false)
  address                   String?
  nickname                  String?   @unique
  apiKey                    String?
  settings                  Json?
  team                      Team?     @relation(fields: [teamId], references: [id])
  teamId                    Int?
  tasks                     Task[]
  externalAuthAssociations  SocialLogin[]
}

model Team {
  id       Int     @id @default(autoincrement())
  password String?
  members  User[]
}

model Task {
  id     Int   @id @default(autoincrement())
  user   User? @relation(fields: [userId], references: [id], onDelete: Cascade)
  userId Int?
}
${authModels('Int')}`

/** Another name, a String id, and required login fields. */
export const memberModels = `
model Member {
  id                       String @id @default(uuid())
  username                 String @unique
  password                 String
  externalAuthAssociations SocialLogin[]
}
${authModels('String')}`

const owner = `userId Int
  user User @relation(fields: [userId], references: [id], onDelete: Cascade)`

/** With the models of passkeys, the second factor and API keys, and a relation that forbids a deletion. */
export const accountModels = `${fullModels.replace(
  '\n}',
  `
  suspendedAt DateTime?
  passkeys AuthPasskey[]
  twoFactor AuthTwoFactor?
  keys AuthApiKey[]
  invoices Invoice[]
}`,
)}
model Invoice {
  id Int @id @default(autoincrement())
  userId Int
  user User @relation(fields: [userId], references: [id])
}

model AuthPasskey {
  id String @id
  ${owner}
  name String
  publicKey String
  counter BigInt
  createdAt DateTime @default(now())
  lastUsedAt DateTime?
}

model AuthTwoFactor {
  ${owner.replace('Int', 'Int @id')}
  secret String
  recoveryCodes String
  lastStep Int
  confirmedAt DateTime?
}

model AuthApiKey {
  id String @id
  ${owner}
  name String
  start String
  scopes String?
  createdAt DateTime @default(now())
  expiresAt DateTime?
  lastUsedAt DateTime?
}
`
