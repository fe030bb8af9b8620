import { useEffect, useState, type ReactNode } from 'react'
import { loginWithPasskey } from '../../client/passkeys.js'
import { statusOf } from '../../client/request.js'
import { withOptionalTexts } from '../optional-texts.js'
import { Failure } from '../parts/messages.js'
import { describeFailure, type AuthTexts } from '../texts.js'

interface Props {
  texts: AuthTexts
  attempt(this: void, login: Promise<void>): Promise<void>
}

/** Before the server forgets the challenge of the request for autofill. */
const renewAfter = 25 * 60 * 1000

/** Also offers passkeys in the autofill of the form's first input. */
export default function PasskeyButton({ attempt, ...props }: Props): ReactNode {
  const texts = withOptionalTexts(props.texts)
  const [failure, setFailure] = useState<unknown>()
  const [isAsking, setAsking] = useState(false)
  const [round, setRound] = useState(0)

  useEffect(() => {
    if (isAsking) return undefined
    const controller = new AbortController()
    const timer = setTimeout(() => setRound(round + 1), renewAfter)
    attempt(loginWithPasskey({ autofill: true, signal: controller.signal })).catch(
      (error: unknown) => {
        // Nobody asked for this, so it speaks only if a passkey that they picked was refused.
        if (statusOf(error) === 401 || statusOf(error) === 403) setFailure(error)
      },
    )
    return () => {
      clearTimeout(timer)
      controller.abort()
    }
  }, [attempt, isAsking, round])

  function ask(): void {
    if (isAsking) return
    setFailure(undefined)
    setAsking(true)
    void attempt(loginWithPasskey())
      .catch(setFailure)
      .finally(() => setAsking(false))
  }

  const isDeclined = failure instanceof DOMException && failure.name === 'NotAllowedError'
  return (
    <>
      {failure !== undefined && (
        <Failure>{isDeclined ? texts.passkeyDeclined : describeFailure(failure, texts)}</Failure>
      )}
      <button type="button" className="auth-button" aria-disabled={isAsking} onClick={ask}>
        {texts.passkeyButton}
      </button>
    </>
  )
}
