import { logout, useAuth } from '@app/auth'
import { Link } from '@app/router'
import type { ReactNode } from 'react'
import './styles.css'

export default function Root({ children }: { children: ReactNode }): ReactNode {
  const { data: user } = useAuth()
  return (
    <div className="app">
      <header className="top">
        <Link to="/" className="brand">
          <img src="/favicon.svg" alt="" width={28} height={28} />
          Todo
        </Link>
        {user && (
          <div className="account">
            <span>{user.email}</span>
            <button type="button" className="quiet" onClick={() => void logout()}>
              Log out
            </button>
          </div>
        )}
      </header>
      <main>{children}</main>
    </div>
  )
}
