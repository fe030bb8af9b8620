import { useState, type ReactNode } from 'react'
import type { FieldValues } from 'react-hook-form'
import { requestMagicLink } from '../../client/email-flows.js'
import { withOptionalTexts } from '../optional-texts.js'
import { IdentifierField } from '../parts/credential-fields.js'
import { Form } from '../parts/form.js'
import { Success } from '../parts/messages.js'
import type { AuthTexts } from '../texts.js'

interface Props {
  texts: AuthTexts
  /** Whether the form for an address is shown, or only a button that leads to it. */
  isChosen: boolean
  /** Absent when there is no password to choose instead. */
  choose: ((isChosen: boolean) => void) | undefined
  offersPasskeys?: boolean | undefined
}

export default function MagicLinkRequest({
  isChosen,
  choose,
  offersPasskeys,
  ...props
}: Props): ReactNode {
  const texts = withOptionalTexts(props.texts)
  const [sentTo, setSentTo] = useState<string>()

  async function submit({ email }: FieldValues) {
    await requestMagicLink({ email })
    setSentTo(email)
  }

  function toggle(): void {
    setSentTo(undefined)
    choose?.(!isChosen)
  }

  return (
    <>
      {isChosen && sentTo && <Success>{texts.magicLinkSent(sentTo)}</Success>}
      {isChosen && !sentTo && (
        <>
          <p className="auth-note">{texts.magicLinkIntro}</p>
          <Form texts={texts} button={texts.magicLinkButton} fields={['email']} submit={submit}>
            {(form) => (
              <IdentifierField
                form={form}
                texts={texts}
                method="email"
                offersPasskeys={offersPasskeys}
              />
            )}
          </Form>
        </>
      )}
      {choose && (
        <button type="button" className="auth-button" onClick={toggle}>
          {isChosen ? texts.usePassword : texts.magicLinkChoice}
        </button>
      )}
    </>
  )
}
