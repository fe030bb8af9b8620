type Managed = 'password' | 'isEmailVerified' | 'emailVerificationSentAt' | 'passwordResetSentAt'

/** Under Wasp these were fields like any other. Now auth fills them, and lets no signup do so. */
export function withoutManagedFields<Fields extends object>(fields: Fields): Omit<Fields, Managed> {
  const managed = /^(password|isEmailVerified|emailVerificationSentAt|passwordResetSentAt)$/
  const kept = Object.entries(fields).filter(([name]) => !managed.test(name))
  return Object.fromEntries(kept) as Omit<Fields, Managed>
}
