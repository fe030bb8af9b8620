import { createElement, type ComponentProps, type ReactNode } from 'react'

/** The button of auth's forms, for a form of your own that is made of their parts. */
export function SubmitButton({ className = '', ...props }: ComponentProps<'button'>): ReactNode {
  const classes = `auth-button auth-primary ${className}`
  return createElement('button', { type: 'submit', ...props, className: classes })
}
