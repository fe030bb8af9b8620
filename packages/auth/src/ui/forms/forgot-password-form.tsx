import { useState, type ReactNode } from 'react'
import type { FieldValues } from 'react-hook-form'
import { requestPasswordReset } from '../../client/email-flows.js'
import { Card, type AuthFormProps } from '../parts/card.js'
import { IdentifierField } from '../parts/credential-fields.js'
import { Form } from '../parts/form.js'
import { Success } from '../parts/messages.js'
import { withDefaultTexts } from '../texts.js'

/**
 * Asks for an address, and mails it a reset link.
 *
 * @example
 * export default () => <ForgotPasswordForm />
 */
export function ForgotPasswordForm(props: AuthFormProps): ReactNode {
  const texts = withDefaultTexts(props.texts)
  const [sentTo, setSentTo] = useState<string>()

  async function submit({ email }: FieldValues) {
    await requestPasswordReset({ email })
    setSentTo(email)
  }

  return (
    <Card of={props} title={texts.forgotTitle}>
      {sentTo ? (
        <Success>{texts.forgotSent(sentTo)}</Success>
      ) : (
        <>
          <p className="auth-note">{texts.forgotIntro}</p>
          <Form texts={texts} button={texts.forgotButton} fields={['email']} submit={submit}>
            {(form) => <IdentifierField form={form} texts={texts} method="email" />}
          </Form>
        </>
      )}
    </Card>
  )
}
