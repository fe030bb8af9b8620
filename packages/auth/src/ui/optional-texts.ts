/** The words of the optional ways in. `AuthTexts` does not require them. */
const optionalTexts = {
  magicLinkChoice: 'Email me a login link',
  magicLinkIntro: 'Enter your email, and we will send you a link that logs you in.',
  magicLinkButton: 'Send login link',
  magicLinkSent: (email: string) => `Check your inbox at ${email} for a link to log in.`,
  magicLinkTitle: 'Finish logging in',
  magicLinkContinue: 'Continue',
  magicLinkBad: 'This link has expired or was already used. Ask for a new one.',
  confirmNewEmail: 'Use this address for my account',
  usePassword: 'Use a password instead',

  passkeyButton: 'Log in with a passkey',
  passkeyDeclined: 'No passkey was used. You can try again.',

  twoFactorTitle: 'Enter your code',
  twoFactorIntro:
    'Enter the six digits from your authenticator app, or one of your recovery codes.',
  twoFactorCode: 'Code',
  twoFactorButton: 'Verify',
  twoFactorBack: 'Back to log in',
}

export type OptionalTexts = typeof optionalTexts

export function withOptionalTexts<Given extends Partial<OptionalTexts>>(
  texts: Given,
): Given & OptionalTexts {
  return { ...optionalTexts, ...texts }
}
