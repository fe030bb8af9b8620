import type { ReactNode } from 'react'
import { settings } from '../../client/settings.js'
import { getSocialError } from '../../client/social-error.js'
import { Failure } from '../parts/messages.js'
import { useSearchParam } from '../parts/use-address.js'
import type { AuthTexts } from '../texts.js'
import { SignInButton } from './sign-in-button.js'

export type SocialLayout = 'horizontal' | 'vertical'

interface Props {
  texts: AuthTexts
  layout: SocialLayout | undefined
  /** Whether a form follows. */
  divided: boolean
}

/** The providers' buttons, under the reason why the last attempt failed. */
export function SocialSection({ texts, layout = 'vertical', divided }: Props): ReactNode {
  const error = useSearchParam('authError') ? getSocialError() : null
  if (settings.providers.length === 0) return null
  return (
    <>
      <Failure>{error && texts.socialError(error)}</Failure>
      <div className="auth-providers" data-layout={layout}>
        {settings.providers.map(({ id, label }) => (
          <SignInButton key={id} provider={id} aria-label={texts.continueWith(label)}>
            {layout === 'horizontal' ? label : texts.continueWith(label)}
          </SignInButton>
        ))}
      </div>
      {divided && <div className="auth-or">{texts.or}</div>}
    </>
  )
}
