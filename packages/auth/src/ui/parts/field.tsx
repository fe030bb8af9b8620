import { useId, useState, type InputHTMLAttributes, type ReactNode } from 'react'
import type { RegisterOptions, UseFormReturn } from 'react-hook-form'
import type { AuthTexts } from '../texts.js'
import { FormError, FormInput, FormItemGroup, FormLabel, FormTextarea } from './form-items.js'

interface FieldProps extends Omit<InputHTMLAttributes<HTMLElement>, 'form'> {
  form: UseFormReturn
  texts: AuthTexts
  name: string
  label: string
  hint?: string
  /** The default requires a value. */
  rules?: RegisterOptions
}

/** A labelled control with its error. `type` may also be `textarea`. */
export function Field({
  form,
  texts,
  name,
  label,
  hint,
  rules,
  type,
  ...rest
}: FieldProps): ReactNode {
  const noteId = useId()
  const [revealed, setRevealed] = useState(false)
  const { error } = form.getFieldState(name, form.formState)
  const registered = rules ?? { required: true }
  const control = {
    ...rest,
    ...form.register(name, registered),
    'aria-required': Boolean(registered.required),
    'aria-invalid': Boolean(error),
    'aria-describedby': error || hint ? noteId : undefined,
  }

  return (
    <FormItemGroup>
      <FormLabel>{label}</FormLabel>
      {type === 'password' ? (
        <div className="auth-secret">
          <FormInput {...control} type={revealed ? 'text' : 'password'} />
          <button type="button" className="auth-reveal" onClick={() => setRevealed(!revealed)}>
            {revealed ? texts.hidePassword : texts.showPassword}
          </button>
        </div>
      ) : type === 'textarea' ? (
        <FormTextarea {...control} />
      ) : (
        <FormInput {...control} type={type} />
      )}
      {error && (
        <FormError id={noteId}>
          {error.message || texts[error.type === 'required' ? 'required' : 'invalid'](label)}
        </FormError>
      )}
      {!error && hint && (
        <p className="auth-hint" id={noteId}>
          {hint}
        </p>
      )}
    </FormItemGroup>
  )
}
