// Wasp's functions on `AuthIdentity`, on top of the user's own login fields.
import { verifyPassword as matches, withValidation } from '@app/auth/server'
import { prisma } from '@app/core/server'

export type ProviderName = string

export interface ProviderId {
  providerName: ProviderName
  providerUserId: string
}

/** As in Wasp, `hashedPassword` is given as typed, and hashed when it is stored. */
export interface ProviderData {
  hashedPassword?: string
  isEmailVerified?: boolean
  emailVerificationSentAt?: string | null
  passwordResetSentAt?: string | null
}

// Wasp checked a login only at signup, so a seed's password may well be "admin".
const unchecked = withValidation({ skipDefaultValidations: true })

const isPasswordLogin = (name: string) => name === 'username' || name === 'email'

export function createProviderId(providerName: string, id: string): ProviderId {
  return { providerName, providerUserId: isPasswordLogin(providerName) ? id.toLowerCase() : id }
}

// There is no JSON to write or read any more.
export const sanitizeAndSerializeProviderData = async <_Name>(data: ProviderData) => data
export const getProviderDataWithPassword = <_Name>(data: ProviderData) => data
export const getProviderData = <_Name>(data: ProviderData): ProviderData => ({
  ...data,
  hashedPassword: undefined,
})

export function deserializeAndSanitizeProviderData<Name>(
  data: ProviderData,
  { shouldRemovePasswordField = false } = {},
): ProviderData {
  return shouldRemovePasswordField ? getProviderData<Name>(data) : data
}

/** The fields of a new user who logs in this way. */
export function loginFields(login: ProviderId & { providerData?: ProviderData }): object {
  const { providerName, providerUserId, providerData = {} } = login
  if (!isPasswordLogin(providerName)) {
    const link = { provider: providerName, providerId: providerUserId }
    return { externalAuthAssociations: { create: link } }
  }
  const anyCase = providerName === 'username' && { isUsernameCaseInsensitive: true }
  return { [providerName]: providerUserId.toLowerCase(), ...anyCase, ...fieldsOf(providerData) }
}

function fieldsOf({ hashedPassword, ...rest }: ProviderData): object {
  return hashedPassword === undefined ? rest : { ...rest, password: hashedPassword }
}

function whereOf({ providerName, providerUserId }: ProviderId): never {
  const link = { provider: providerName, providerId: providerUserId }
  const social = { externalAuthAssociations: { some: link } }
  return (isPasswordLogin(providerName) ? { [providerName]: providerUserId } : social) as never
}

/** A provider of the app's own passed its data as JSON. Only a password login's is kept. */
export async function createUser(id: ProviderId, data?: ProviderData | string, fields?: object) {
  const providerData = typeof data === 'string' ? (JSON.parse(data) as ProviderData) : data
  const user = await prisma.user.create({
    data: { ...fields, ...loginFields({ ...id, providerData }) } as never,
    ...unchecked,
  })
  return { ...user, auth: { id: String(user.id) } }
}

export async function findAuthIdentity(
  id: ProviderId,
): Promise<(ProviderId & { authId: string; providerData: ProviderData }) | null> {
  const user: Record<string, unknown> | null = await prisma.user.findFirst({ where: whereOf(id) })
  if (!user) return null
  const time = (value: unknown) => (value instanceof Date ? value.toISOString() : null)
  const providerData = {
    hashedPassword: (user.password ?? undefined) as string | undefined,
    isEmailVerified: user.isEmailVerified === true,
    emailVerificationSentAt: time(user.emailVerificationSentAt),
    passwordResetSentAt: time(user.passwordResetSentAt),
  }
  return { ...id, authId: String(user.id), providerData }
}

export async function updateAuthIdentityProviderData<_Name>(
  id: ProviderId,
  _current: ProviderData,
  changes: ProviderData,
): Promise<void> {
  await prisma.user.updateMany({
    where: whereOf(id),
    data: fieldsOf(changes) as never,
    ...unchecked,
  })
}

/** Throws on a wrong password, as Wasp's did. The framework's own gives false. */
export async function verifyPassword(hash: string | undefined, password: string): Promise<void> {
  if (!hash || !(await matches(hash, password))) throw new Error('Invalid password.')
}
