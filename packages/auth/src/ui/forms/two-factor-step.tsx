import type { ReactNode } from 'react'
import { verifyTwoFactor } from '../../client/two-factor.js'
import { withOptionalTexts } from '../optional-texts.js'
import { Card, type AuthFormProps } from '../parts/card.js'
import { CodeField } from '../parts/credential-fields.js'
import { Form } from '../parts/form.js'
import { withDefaultTexts } from '../texts.js'

interface Props {
  of: AuthFormProps
  challenge: string
  giveUp(this: void): void
}

export default function TwoFactorStep({ of: props, challenge, giveUp }: Props): ReactNode {
  const texts = withOptionalTexts(withDefaultTexts(props.texts))
  return (
    <Card of={{ ...props, children: null }} title={texts.twoFactorTitle}>
      <p className="auth-note">{texts.twoFactorIntro}</p>
      <Form
        texts={texts}
        button={texts.twoFactorButton}
        fields={['code']}
        submit={({ code }) => verifyTwoFactor({ challenge, code })}
      >
        {(form) => <CodeField form={form} texts={texts} label={texts.twoFactorCode} />}
      </Form>
      <button type="button" className="auth-button" onClick={giveUp}>
        {texts.twoFactorBack}
      </button>
    </Card>
  )
}
