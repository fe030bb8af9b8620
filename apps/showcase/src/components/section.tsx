import type { ReactNode } from 'react'

export function Section({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section aria-label={title} className="panel space-y-3 p-5">
      <h2 className="font-semibold">{title}</h2>
      {children}
    </section>
  )
}
