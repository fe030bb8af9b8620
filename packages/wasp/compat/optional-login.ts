// Auth's own two throw for a provider that is off, as an optional one is until it has credentials.
import { getProviders, signInUrl as urlOf } from '@app/auth'
import { SignInButton as Button } from '@app/auth/ui'
import { createElement, type ComponentProps, type ReactNode } from 'react'

const isOn = (provider: string) => getProviders().some(({ id }) => id === provider.toLowerCase())

export function signInUrl(provider: string): string {
  return isOn(provider) ? urlOf(provider) : '#'
}

export function SignInButton(props: ComponentProps<typeof Button>): ReactNode {
  return isOn(props.provider) ? createElement(Button, props) : null
}
