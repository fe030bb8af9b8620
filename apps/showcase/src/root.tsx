import type { ReactNode } from 'react'
import './styles.css'

export default function Root({ children }: { children: ReactNode }): ReactNode {
  return <div className="mx-auto max-w-6xl px-4 pb-16 sm:px-8">{children}</div>
}
