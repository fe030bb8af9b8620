import { useEffect, useState, type ReactNode } from 'react'
import { verifyEmail } from '../../client/email-flows.js'
import { statusOf } from '../../client/request.js'
import { withOptionalTexts } from '../optional-texts.js'
import { Card, type AuthFormProps } from '../parts/card.js'
import { Failure, LoginLink, Success } from '../parts/messages.js'
import { useSearchParam } from '../parts/use-address.js'
import { describeFailure, withDefaultTexts, type AuthTexts } from '../texts.js'

/**
 * Verifies an address as it opens. Put it on the page that `emailVerification.clientRoute` names.
 *
 * @example
 * export default () => <VerifyEmailForm />
 */
export function VerifyEmailForm(props: AuthFormProps): ReactNode {
  const texts = withDefaultTexts(props.texts)
  const token = useSearchParam('token')
  // A mail scanner that runs scripts must not give this address to a stranger's account.
  const needsClick = useSearchParam('purpose') === 'change-email'
  const [isClicked, setClicked] = useState(false)
  return (
    <Card of={props} title={texts.verifyTitle}>
      {token && needsClick && !isClicked ? (
        <button type="button" className="auth-button auth-primary" onClick={() => setClicked(true)}>
          {withOptionalTexts(texts).confirmNewEmail}
        </button>
      ) : token ? (
        <Verification key={token} token={token} texts={texts} />
      ) : (
        token !== undefined && <Failure>{texts.missingToken}</Failure>
      )}
    </Card>
  )
}

function Verification({ token, texts }: { token: string; texts: AuthTexts }): ReactNode {
  const [outcome, setOutcome] = useState<{ error?: unknown }>()
  useEffect(() => {
    if (outcome) return
    verifyEmail({ token }).then(
      () => setOutcome({}),
      (error: unknown) => setOutcome({ error }),
    )
  }, [token, outcome])

  if (!outcome) {
    return (
      <p className="auth-note" role="status">
        {texts.verifyPending}
      </p>
    )
  }
  if (outcome.error && statusOf(outcome.error) !== 400) {
    return (
      <>
        <Failure>{describeFailure(outcome.error, texts)}</Failure>
        <button type="button" className="auth-button" onClick={() => setOutcome(undefined)}>
          {texts.retry}
        </button>
      </>
    )
  }
  return (
    <>
      {outcome.error ? (
        <Failure>{texts.verifyBadLink}</Failure>
      ) : (
        <Success>{texts.verifyDone}</Success>
      )}
      <LoginLink texts={texts} />
    </>
  )
}
