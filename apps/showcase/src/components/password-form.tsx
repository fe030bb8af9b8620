import { changePassword } from '@app/auth'
import { useMutation, useQueryClient } from '@tanstack/react-query'
import type { ReactNode, SyntheticEvent } from 'react'
import { Problem } from './problem'
import { Section } from './section'

export function PasswordForm({ hasPassword }: { hasPassword: boolean }): ReactNode {
  const queryClient = useQueryClient()
  const change = useMutation({
    mutationFn: changePassword,
    onSuccess: () => queryClient.invalidateQueries({ queryKey: ['account'] }),
  })

  function submit(event: SyntheticEvent<HTMLFormElement>): void {
    event.preventDefault()
    const form = event.currentTarget
    const passwords = Object.fromEntries(new FormData(form)) as { newPassword: string }
    change.mutate(passwords, { onSuccess: () => form.reset() })
  }

  return (
    <Section title="Password">
      <form onSubmit={submit} className="flex flex-wrap items-end gap-3">
        {hasPassword && (
          <Field label="Current password" name="currentPassword" autoComplete="current-password" />
        )}
        <Field label="New password" name="newPassword" autoComplete="new-password" />
        <button className="button" disabled={change.isPending}>
          Save
        </button>
      </form>
      <Problem error={change.error} />
      <p role="status" className="text-sm text-muted empty:hidden">
        {change.isSuccess && 'Saved. Your other sessions have ended.'}
      </p>
    </Section>
  )
}

function Field({ label, ...input }: Record<'label' | 'name' | 'autoComplete', string>): ReactNode {
  return (
    <label className="grid grow basis-48 gap-1">
      <span className="text-sm text-muted">{label}</span>
      <input required type="password" className="field" {...input} />
    </label>
  )
}
