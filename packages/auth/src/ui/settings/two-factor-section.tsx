import { useState, type ReactNode } from 'react'
import type { FieldValues } from 'react-hook-form'
import type { TwoFactorEnrollment } from '../../client-config.js'
import {
  confirmTwoFactor,
  disableTwoFactor,
  enrollTwoFactor,
  renewRecoveryCodes,
} from '../../client/two-factor.js'
import { Field } from '../parts/field.js'
import { Form } from '../parts/form.js'
import { Reveal, Section, useReload, type SectionProps } from './parts.js'
import { Step } from './step.js'
import type { AccountTexts } from './texts.js'

export function TwoFactorSection(props: SectionProps): ReactNode {
  const {
    texts,
    account: { twoFactor, hasPassword },
  } = props
  const [enrollment, setEnrollment] = useState<TwoFactorEnrollment>()
  const [renewed, setRenewed] = useState<string[]>()
  if (!twoFactor) return null
  const shared = { texts, needsPassword: hasPassword }

  async function turnOff(values: FieldValues): Promise<void> {
    await disableTwoFactor(values)
    setRenewed(undefined)
  }

  return (
    <Section of={props} title={texts.twoFactorSection}>
      <p className="auth-note" role="status">
        {twoFactor.isOn ? texts.twoFactorOn(twoFactor.recoveryCodesLeft) : texts.twoFactorOff}
      </p>
      {enrollment && (
        <Enrollment texts={texts} enrollment={enrollment} close={() => setEnrollment(undefined)} />
      )}
      {renewed && (
        <Reveal intro={texts.recoveryIntro}>
          <RecoveryCodes texts={texts} codes={renewed} />
          <button type="button" className="auth-button" onClick={() => setRenewed(undefined)}>
            {texts.done}
          </button>
        </Reveal>
      )}
      {!enrollment && !twoFactor.isOn && (
        <div className="auth-row">
          <Step
            {...shared}
            label={texts.setUp}
            run={(values) => enrollTwoFactor(values).then(setEnrollment)}
          />
        </div>
      )}
      {twoFactor.isOn && (
        <div className="auth-row">
          <Step
            {...shared}
            label={texts.renewCodes}
            run={(values) => renewRecoveryCodes(values).then(setRenewed)}
          />
          <Step {...shared} label={texts.turnOff} isDangerous run={turnOff} />
        </div>
      )}
    </Section>
  )
}

function Enrollment({
  texts,
  enrollment,
  close,
}: {
  texts: AccountTexts
  enrollment: TwoFactorEnrollment
  close(this: void): void
}): ReactNode {
  const reload = useReload()
  const key = new URL(enrollment.uri).searchParams.get('secret')

  async function confirm({ code }: FieldValues): Promise<void> {
    await confirmTwoFactor({ code })
    await reload()
    close()
  }

  return (
    <Reveal intro={texts.scanIntro}>
      <img className="auth-qr" src={enrollment.qrCode} alt={texts.qrCode} />
      <code className="auth-code">{key}</code>
      <p className="auth-note">{texts.recoveryIntro}</p>
      <RecoveryCodes texts={texts} codes={enrollment.recoveryCodes} />
      <Form texts={texts} button={texts.turnOn} fields={['code']} submit={confirm}>
        {(form) => (
          <Field
            form={form}
            texts={texts}
            name="code"
            label={texts.appCode}
            type="text"
            inputMode="numeric"
            autoComplete="one-time-code"
          />
        )}
      </Form>
      <button type="button" className="auth-button" onClick={close}>
        {texts.cancel}
      </button>
    </Reveal>
  )
}

function RecoveryCodes({ texts, codes }: { texts: AccountTexts; codes: string[] }): ReactNode {
  return (
    <ul className="auth-codes auth-code" aria-label={texts.recoveryCodes}>
      {codes.map((code) => (
        <li key={code}>{code}</li>
      ))}
    </ul>
  )
}
