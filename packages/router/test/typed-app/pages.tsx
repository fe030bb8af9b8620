import { Link, Outlet, useParams, type AuthPageProps } from '@app/router'
import { memo } from 'react'
import { routes } from './routes.js'

export default function Home() {
  return <Link to="/task/:id" params={{ id: 1 }} />
}

// What these two return depends on the type of `routes`.
export const TaskId = () => useParams('/task/:id').id
export const Account = ({ user }: AuthPageProps) => routes.Task.build({ params: { id: user.id } })

export const Memoized = memo(() => <a href={routes.Home.build()}>Home</a>)
export const Shell = () => <Outlet />
export const Failed = ({ error }: { error: unknown }) => String(error)
