import type { WaspProject } from '../project/read-project.js'
import { socialMethodsOf } from '../spec/spec.js'
import { hasIdentities } from './history.js'
import {
  appendFields,
  fieldOf,
  fieldsOf,
  idOf,
  modelsOf,
  withoutComments,
  type Block,
} from '../schema/psl.js'

/** Holds whatever the migration would otherwise overwrite or drop. */
export const setAsideTable = '_wasp_set_aside'

export function userModelOf({ spec, schema }: WaspProject): Block {
  return modelsOf(schema.blocks).find(({ name }) => name === spec.app.auth!.userEntity)!
}

/** The model that links users to social providers, if the app has any such method. */
export function socialModelOf(project: WaspProject): string | undefined {
  const { auth } = project.spec.app
  if (!auth || auth.externalAuthEntity) return auth?.externalAuthEntity
  if (socialMethodsOf(auth).length === 0 && !project.hasOwnProvider) return undefined
  const isFree = (name: string) => !project.schema.blocks.some((block) => block.name === name)
  return (
    fieldOf(userModelOf(project), 'externalAuthAssociations')?.type ??
    ['SocialLogin', 'AuthSocialLogin'].find(isFree)
  )
}

/** Mailed links and social logins keep their tokens in `AuthToken`. */
export function hasTokens(project: WaspProject): boolean {
  return !!project.spec.app.auth?.methods.email || socialModelOf(project) !== undefined
}

/**
 * The app's schema with whatever auth needs and it lacks. Without `constraints`, the new unique
 * indexes are left out: the rows may have to be put right first.
 */
export function withAuthModels(project: WaspProject, { constraints = true } = {}): Block[] {
  const { auth } = project.spec.app
  const blocks = project.schema.blocks.map((block) => ({ ...block, lines: [...block.lines] }))
  if (!auth) return blocks
  const find = (name: string) => modelsOf(blocks).find((model) => model.name === name)
  const user = find(auth.userEntity)!
  const { usernameAndPassword, email } = auth.methods
  const socialName = socialModelOf(project)

  const added: string[] = []
  const addField = (line: string) => fieldOf(user, line.split(' ')[0]!) ?? added.push(line)
  for (const name of [usernameAndPassword && 'username', email && 'email'].filter(
    (it) => it !== undefined,
  )) {
    const field = fieldOf(user, name)
    if (!field) added.push(`${name} String?${constraints ? ' @unique' : ''}`)
    else if (constraints && !/@(unique|id)\b/.test(field.attributes) && !hasUnique(user, name)) {
      user.lines[field.index] = user.lines[field.index]!.replace(/^\S+\s+\S+/, '$& @unique')
    }
  }
  if (usernameAndPassword && project.version >= 12)
    addField('isUsernameCaseInsensitive Boolean @default(false)')
  if (usernameAndPassword || email) addField('password String?')
  if (email) {
    addField('isEmailVerified Boolean @default(false)')
    addField('emailVerificationSentAt DateTime?')
    addField('passwordResetSentAt DateTime?')
  }
  if (socialName) addField(`externalAuthAssociations ${socialName}[]`)
  // To SQLite, the app's `Username` and our `username` would be one column.
  const columns = fieldsOf(user).map(({ column }) => column.toLowerCase())
  const mapped = added.map((line) => {
    const name = line.split(' ')[0]!
    return columns.includes(name.toLowerCase()) ? `${line} @map("auth_${name}")` : line
  })
  if (added.length > 0) appendFields(user, '', ...mapped)

  const id = idOf(user)
  const native = /@db\.\w+(\([^)]*\))?/.exec(id?.attributes ?? '')?.[0] ?? ''
  const userId = (optional = '') => `userId ${id?.type ?? 'Int'}${optional} ${native}`.trim()
  const addModel = (name: string, ...lines: string[]) =>
    find(name) ?? blocks[blocks.push({ kind: 'model', name, lead: '', lines }) - 1]!

  if (socialName) {
    addModel(
      socialName,
      'id Int @id @default(autoincrement())',
      'provider String',
      'providerId String',
      userId(),
      `user ${user.name} @relation(fields: [userId], references: [${id?.name ?? 'id'}], onDelete: Cascade)`,
      'createdAt DateTime @default(now())',
      '',
      '@@unique([provider, providerId])',
      '@@index([userId])',
    )
  }
  addModel(
    'AuthSession',
    'id String @id',
    userId(),
    'stamp String',
    'userAgent String?',
    'createdAt DateTime @default(now())',
    'expiresAt DateTime',
    '',
    '@@index([userId])',
    '@@index([expiresAt])',
  )
  if (hasTokens(project)) {
    const fields = ['purpose String', userId('?'), 'stamp String', 'expiresAt DateTime?']
    addModel('AuthToken', 'id String @id', ...fields, '', '@@index([userId])')
  }
  addModel('AuthRateLimit', 'id String @id', 'count Int', 'expiresAt DateTime')
  // A table that the schema lacks is dropped by the first migration that comes from a replay.
  if (hasIdentities(project)) {
    addModel(
      'WaspSetAside',
      '// Values that a login replaced, and logins with no place. Remove this model once you have looked.',
      'userId String?',
      'field String',
      'value String?',
      '',
      `@@map("${setAsideTable}")`,
      '@@ignore',
    )
  }
  return blocks
}

/** The columns that the user did not have in Wasp. */
export function addedUserFields(project: WaspProject): string[] {
  if (!project.spec.app.auth) return []
  const before = userModelOf(project)
  const after = withAuthModels(project).find(({ name }) => name === before.name)!
  return fieldsOf(after)
    .filter(({ name, isList }) => !isList && !fieldOf(before, name))
    .map(({ name }) => name)
}

function hasUnique(model: Block, field: string): boolean {
  const body = withoutComments(model.lines.join('\n')).replace(/\s/g, '')
  return new RegExp(`@@(unique|id)\\((fields:)?\\[${field}\\]`).test(body)
}
