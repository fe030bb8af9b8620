import { useState, type FormEvent, type ReactNode } from 'react'
import { useForm, type FieldValues, type UseFormReturn } from 'react-hook-form'
import { describeFailure, type AuthTexts } from '../texts.js'
import { Failure } from './messages.js'

interface FormProps {
  texts: AuthTexts
  button: string
  /** The fields that show their own errors. Any other error goes above the form. */
  fields: readonly string[]
  submit(values: FieldValues): Promise<unknown>
  /** A better message for a failure, if there is one. */
  explain?(error: unknown): string | undefined
  children(form: UseFormReturn): ReactNode
}

export function Form({ texts, button, fields, submit, explain, children }: FormProps): ReactNode {
  const form = useForm()
  const [failure, setFailure] = useState('')
  const { isSubmitting } = form.formState

  async function send(values: FieldValues) {
    try {
      await submit(values)
    } catch (error) {
      const message = explain?.(error) ?? describeFailure(error, texts)
      const field = (error as { data?: { field?: string } }).data?.field
      if (field && fields.includes(field)) form.setError(field, { message }, { shouldFocus: true })
      else setFailure(message)
    }
  }

  function onSubmit(event: FormEvent) {
    event.preventDefault()
    if (isSubmitting) return
    setFailure('')
    void form.handleSubmit(send)(event)
  }

  return (
    // POST, so that a submission without JavaScript cannot put the password in the address.
    <form className="auth-form" method="post" noValidate onSubmit={onSubmit}>
      <Failure>{failure}</Failure>
      {children(form)}
      {/* Not `disabled`, which would drop the keyboard's focus. */}
      <button className="auth-button auth-primary" type="submit" aria-disabled={isSubmitting}>
        {button}
      </button>
    </form>
  )
}
