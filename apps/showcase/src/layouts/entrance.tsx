import type { ReactNode } from 'react'
import { Brand } from '../components/brand'

export default function Entrance({ children }: { children: ReactNode }): ReactNode {
  return (
    <>
      <header className="flex h-24 items-center justify-center">
        <Brand />
      </header>
      <main>{children}</main>
    </>
  )
}
