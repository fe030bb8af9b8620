import { useState, type ReactNode } from 'react'
import type { FieldValues } from 'react-hook-form'
import { resetPassword } from '../../client/email-flows.js'
import { statusOf } from '../../client/request.js'
import { Card, type AuthFormProps } from '../parts/card.js'
import { PasswordField } from '../parts/credential-fields.js'
import { Form } from '../parts/form.js'
import { Failure, LoginLink, Success } from '../parts/messages.js'
import { useSearchParam } from '../parts/use-address.js'
import { withDefaultTexts } from '../texts.js'

/**
 * Sets a new password. Put it on the page that `passwordReset.clientRoute` names.
 *
 * @example
 * export default () => <ResetPasswordForm />
 */
export function ResetPasswordForm(props: AuthFormProps): ReactNode {
  const texts = withDefaultTexts(props.texts)
  const token = useSearchParam('token')
  const [done, setDone] = useState(false)

  async function submit({ password }: FieldValues) {
    await resetPassword({ token: token ?? '', password })
    setDone(true)
  }

  return (
    <Card of={props} title={texts.resetTitle}>
      {done ? (
        <>
          <Success>{texts.resetDone}</Success>
          <LoginLink texts={texts} />
        </>
      ) : token === null || token === '' ? (
        <Failure>{texts.missingToken}</Failure>
      ) : (
        <Form
          texts={texts}
          button={texts.resetButton}
          fields={['password']}
          submit={submit}
          explain={(error) => (statusOf(error) === 400 ? texts.resetBadLink : undefined)}
        >
          {(form) => <PasswordField form={form} texts={texts} label={texts.newPassword} isNew />}
        </Form>
      )}
    </Card>
  )
}
