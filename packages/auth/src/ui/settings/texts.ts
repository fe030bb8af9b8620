import { withDefaultTexts, type AuthTexts } from '../texts.js'

const defaults = {
  title: 'Account settings',
  loading: 'Loading…',
  cancel: 'Cancel',
  done: 'Done',
  save: 'Save',
  name: 'Name',
  currentPassword: 'Current password',
  /** Names a row's button for a screen reader. */
  actionOn: (action: string, subject: string) => `${action} ${subject}`,
  date: (date: Date) => date.toLocaleDateString(undefined, { dateStyle: 'medium' }),
  added: (date: string) => `Added ${date}`,
  lastUsed: (date: string) => `Last used ${date}`,
  neverUsed: 'Never used',

  emailTitle: 'Email',
  noEmail: 'No address',
  unverified: 'Not verified',
  resend: 'Resend link',
  resent: 'A new link is on its way.',
  changeEmail: 'Change email',
  newEmail: 'New email',
  changeEmailButton: 'Send confirmation',
  changeEmailSent: (email: string) =>
    `Open the link that we sent to ${email}. None is sent if it already has an account.`,

  passwordTitle: 'Password',
  noPassword: 'You have no password.',
  changePassword: 'Change password',
  setPassword: 'Set a password',
  passwordChanged: 'Your password is changed, and your other sessions have ended.',

  providersTitle: 'Linked accounts',
  linked: 'Linked',
  notLinked: 'Not linked',
  link: 'Link',
  unlink: 'Unlink',

  passkeysTitle: 'Passkeys',
  passkeysIntro: 'Log in with your fingerprint, your face or your screen lock.',
  addPasskey: 'Add a passkey',
  addPasskeyButton: 'Create passkey',
  passkeyNotMade: 'No passkey was made. You can try again.',
  passkeyExists: 'This device already has a passkey for your account.',
  rename: 'Rename',
  remove: 'Remove',

  twoFactorSection: 'Two-factor authentication',
  twoFactorOff: 'Off. Turn it on to be asked for a code from an authenticator app at every login.',
  twoFactorOn: (left: number) =>
    `On. You have ${left} recovery ${left === 1 ? 'code' : 'codes'} left.`,
  setUp: 'Set up',
  scanIntro: 'Scan this with your authenticator app, or type in the key below it.',
  qrCode: 'QR code for your authenticator app',
  recoveryIntro: 'Keep these recovery codes somewhere safe. Each lets you in once without the app.',
  recoveryCodes: 'Recovery codes',
  appCode: 'Code from the app',
  turnOn: 'Turn on',
  turnOff: 'Turn off',
  renewCodes: 'New recovery codes',

  apiKeysTitle: 'API keys',
  apiKeysIntro: 'A key lets a program act as you.',
  createKey: 'Create a key',
  createKeyButton: 'Create key',
  keyShownOnce: 'Copy this key now. It will not be shown again.',
  expiry: 'Expires',
  inDays: (days: number) => `In ${days} ${days === 1 ? 'day' : 'days'}`,
  never: 'Never',
  scopes: 'Limit it to (leave empty for full access)',
  fullAccess: 'Full access',
  expires: (date: string) => `Expires ${date}`,
  expired: (date: string) => `Expired ${date}`,
  revoke: 'Revoke',

  sessionsTitle: 'Sessions',
  device: (browser: string | undefined, system: string | undefined) =>
    browser && system ? `${browser} on ${system}` : (browser ?? system ?? 'Unknown device'),
  thisSession: 'This session',
  endSession: 'End',
  endOtherSessions: 'End all other sessions',

  deleteTitle: 'Delete account',
  deleteIntro: 'This removes your account for good.',
  deleteAccount: 'Delete my account',
  deleteButton: 'Delete for good',
}

/** Every word that `AccountSettings` shows. */
export type AccountTexts = AuthTexts & typeof defaults

export function withAccountTexts(texts: Partial<AccountTexts> | undefined): AccountTexts {
  return { ...defaults, ...withDefaultTexts(texts) }
}
