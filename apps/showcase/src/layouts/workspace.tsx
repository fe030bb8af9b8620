import { logout } from '@app/auth'
import { NavLink } from '@app/router'
import type { ReactNode } from 'react'
import { Brand } from '../components/brand'
import { Presence } from '../components/presence'

const tab = { className: 'quiet', activeProps: { className: 'bg-well text-ink' } }

export default function Workspace({ children }: { children: ReactNode }): ReactNode {
  return (
    <>
      <header className="mb-4 flex flex-wrap items-center gap-x-6 gap-y-3 py-5">
        <Brand />
        <nav className="order-last flex w-full gap-1 sm:order-none sm:w-auto">
          <NavLink to="/board" {...tab}>
            Board
          </NavLink>
          <NavLink to="/archive" {...tab}>
            Archive
          </NavLink>
          <NavLink to="/teams" {...tab}>
            Teams
          </NavLink>
          <NavLink to="/account" {...tab}>
            Account
          </NavLink>
        </nav>
        <div className="ml-auto flex items-center gap-3">
          <Presence />
          <button type="button" className="quiet" onClick={() => void logout()}>
            Log out
          </button>
        </div>
      </header>
      <main>{children}</main>
    </>
  )
}
