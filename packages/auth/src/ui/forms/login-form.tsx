import type { ReactNode } from 'react'
import { login, type Credentials } from '../../client/login.js'
import { statusOf } from '../../client/request.js'
import { settings } from '../../client/settings.js'
import { Card, type AuthFormProps } from '../parts/card.js'
import { IdentifierField, PasswordField, usePasswordMethod } from '../parts/credential-fields.js'
import { Form } from '../parts/form.js'
import { SocialSection, type SocialLayout } from '../social/social-section.js'
import { withDefaultTexts } from '../texts.js'

export interface LoginFormProps extends AuthFormProps {
  /** How the providers' buttons are laid out. The default is `vertical`. */
  socialLayout?: SocialLayout
}

/**
 * Offers every login method that is on, then goes to the page that the visitor wanted.
 *
 * @example
 * <LoginForm logo="/logo.svg">No account? <Link to="/signup">Sign up</Link></LoginForm>
 */
export function LoginForm(props: LoginFormProps): ReactNode {
  const texts = withDefaultTexts(props.texts)
  const [method, choice] = usePasswordMethod(texts)

  function explain(error: unknown) {
    if (statusOf(error) !== 401) return undefined
    // The server does not say which it was, so that nobody can probe for accounts.
    const mayBeUnverified = method === 'email' && !settings.allowUnverifiedLogin
    return texts.invalidCredentials + (mayBeUnverified ? ` ${texts.unverifiedHint}` : '')
  }

  return (
    <Card of={props} title={texts.loginTitle}>
      <SocialSection texts={texts} layout={props.socialLayout} divided={Boolean(method)} />
      {choice}
      {method && (
        <Form
          key={method}
          texts={texts}
          button={texts.loginButton}
          fields={[method, 'password']}
          submit={(values) => login(values as Credentials)}
          explain={explain}
        >
          {(form) => (
            <>
              <IdentifierField form={form} texts={texts} method={method} />
              <PasswordField form={form} texts={texts} />
            </>
          )}
        </Form>
      )}
    </Card>
  )
}
