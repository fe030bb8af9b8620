import { login, signup, useAuth } from '@app/auth'
import { FormError, FormInput, LoginForm, SignupForm } from '@app/auth/ui'
import { expectTypeOf } from 'vitest'

declare module '@app/operations' {
  interface RegisterContext {
    user: { id: number; username: string }
  }
}

export async function logIn(password: string) {
  await login({ email: 'ann@example.com', password })
  await signup({ username: 'ann', password, address: 'Elm Street' })
  // @ts-expect-error neither a username nor an email
  await login({ password })
}

export function Forms() {
  expectTypeOf(useAuth().data).toEqualTypeOf<{ id: number; username: string } | null | undefined>()
  return (
    <>
      <SignupForm additionalFields={(form) => <FormInput {...form.register('address')} />} />
      <SignupForm
        additionalFields={[
          { name: 'bio', label: 'Bio', type: 'textarea', validations: { maxLength: 200 } },
          (form, { isLoading }) => <FormInput {...form.register('city')} disabled={isLoading} />,
          ({ formState }) => <FormError>{formState.errors.city?.message}</FormError>,
        ]}
      />
      {/* @ts-expect-error no such type of field */}
      <SignupForm additionalFields={[{ name: 'a', label: 'A', type: 'select' }]} />
      {/* @ts-expect-error no such text */}
      <LoginForm texts={{ loginTitel: 'Hello' }} />
    </>
  )
}
