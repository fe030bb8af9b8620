import type { ReactNode } from 'react'
import type { UseFormReturn } from 'react-hook-form'
import { addPasskey, listPasskeys, removePasskey, renamePasskey } from '../../client/passkeys.js'
import { settings } from '../../client/settings.js'
import { Field } from '../parts/field.js'
import { describeUse, Row, Rows, Section, useAccountData, type SectionProps } from './parts.js'
import { Step } from './step.js'

export function PasskeysSection(props: SectionProps): ReactNode {
  return settings.methods.passkey && <Passkeys {...props} />
}

function Passkeys(props: SectionProps): ReactNode {
  const { texts } = props
  const query = useAccountData('passkeys', listPasskeys)
  const nameField = (form: UseFormReturn, value?: string) => (
    <Field
      form={form}
      texts={texts}
      name="name"
      label={texts.name}
      type="text"
      rules={{ required: true, value }}
      autoComplete="off"
    />
  )

  function explain(error: unknown): string | undefined {
    if (!(error instanceof DOMException)) return undefined
    return { NotAllowedError: texts.passkeyNotMade, InvalidStateError: texts.passkeyExists }[
      error.name
    ]
  }

  return (
    <Section of={props} title={texts.passkeysTitle}>
      <p className="auth-note">{texts.passkeysIntro}</p>
      <Rows query={query} texts={texts}>
        {({ id, name, createdAt, lastUsedAt }) => (
          <Row
            key={id}
            name={name}
            facts={[texts.added(texts.date(createdAt)), describeUse(texts, lastUsedAt)]}
          >
            <Step
              texts={texts}
              label={texts.rename}
              subject={name}
              button={texts.save}
              fields={['name']}
              run={(values) => renamePasskey(id, values.name)}
            >
              {(form) => nameField(form, name)}
            </Step>
            <Step
              texts={texts}
              label={texts.remove}
              subject={name}
              isDangerous
              run={(values) => removePasskey(id, values)}
            />
          </Row>
        )}
      </Rows>
      <div className="auth-row">
        <Step
          texts={texts}
          label={texts.addPasskey}
          button={texts.addPasskeyButton}
          fields={['name']}
          explain={explain}
          run={(values) => addPasskey(values).then(() => undefined)}
        >
          {nameField}
        </Step>
      </div>
    </Section>
  )
}
