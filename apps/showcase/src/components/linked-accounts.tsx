import { getProviders, getSocialError, linkProvider, unlinkProvider } from '@app/auth'
import { useMutation, useQueryClient } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import { Problem } from './problem'
import { Section } from './section'

export function LinkedAccounts({ linked }: { linked: readonly string[] }): ReactNode {
  const queryClient = useQueryClient()
  const toggle = useMutation({
    mutationFn: (id: string) =>
      linked.includes(id) ? unlinkProvider(id) : linkProvider(id, { returnTo: '/account' }),
    onSuccess: () => queryClient.invalidateQueries({ queryKey: ['account'] }),
  })
  const providers = getProviders()
  const failure = getSocialError()
  if (providers.length === 0) return null

  return (
    <Section title="Linked accounts">
      {providers.map(({ id, label }) => (
        <div key={id} className="flex items-center justify-between text-sm">
          {linked.includes(id) ? `${label} is linked` : `${label} is not linked`}
          <button type="button" className="quiet" onClick={() => toggle.mutate(id)}>
            {linked.includes(id) ? 'Unlink' : 'Link'} {label}
          </button>
        </div>
      ))}
      {failure && (
        <p role="alert" className="text-sm text-danger">
          {failure.message}
        </p>
      )}
      <Problem error={toggle.error} />
    </Section>
  )
}
