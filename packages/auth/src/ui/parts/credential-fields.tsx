import { useState, type ReactNode } from 'react'
import type { UseFormReturn } from 'react-hook-form'
import type { PasswordMethod } from '../../client/login.js'
import { settings } from '../../client/settings.js'
import type { AuthTexts } from '../texts.js'
import { Field } from './field.js'

interface Shared {
  form: UseFormReturn
  texts: AuthTexts
}

const verbatim = { autoCapitalize: 'none', autoCorrect: 'off', spellCheck: false }

export function IdentifierField({
  method,
  offersPasskeys,
  ...shared
}: Shared & { method: PasswordMethod; offersPasskeys?: boolean | undefined }): ReactNode {
  return (
    <Field
      {...shared}
      {...verbatim}
      name={method}
      label={shared.texts[method]}
      type={method === 'email' ? 'email' : 'text'}
      // Password managers look for `username`, even when it is an address.
      autoComplete={offersPasskeys ? 'username webauthn' : 'username'}
    />
  )
}

export function PasswordField({
  isNew,
  label,
  name = 'password',
  ...shared
}: Shared & { isNew?: boolean; label?: string; name?: string }): ReactNode {
  return (
    <Field
      {...shared}
      {...verbatim}
      name={name}
      label={label ?? shared.texts.password}
      type="password"
      autoComplete={isNew ? 'new-password' : 'current-password'}
      hint={isNew ? shared.texts.passwordHint : undefined}
    />
  )
}

/** The password method in use, if any is on, and the switch to show when both are. */
export function usePasswordMethod(texts: AuthTexts): [PasswordMethod | undefined, ReactNode] {
  const { email, usernameAndPassword } = settings.methods
  const methods = [email && 'email', usernameAndPassword && 'username'].filter(
    Boolean,
  ) as PasswordMethod[]
  const [method, setMethod] = useState(methods[0])
  const choice = methods.length > 1 && (
    <div className="auth-methods" role="group" aria-label={texts.method}>
      {methods.map((each) => (
        <button
          key={each}
          type="button"
          aria-pressed={each === method}
          onClick={() => setMethod(each)}
        >
          {texts[each]}
        </button>
      ))}
    </div>
  )
  return [method, choice]
}

export function CodeField({ label, ...shared }: Shared & { label: string }): ReactNode {
  return (
    <Field
      {...shared}
      {...verbatim}
      name="code"
      label={label}
      type="text"
      autoComplete="one-time-code"
      autoFocus
    />
  )
}
