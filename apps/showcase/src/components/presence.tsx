import { useSocket, useSocketListener } from '@app/realtime'
import { useEffect, useState, type ReactNode } from 'react'
import { Avatar } from './avatar'

export function Presence(): ReactNode {
  const { socket, isConnected } = useSocket()
  const [usernames, setUsernames] = useState<string[]>([])
  useSocketListener('presence', setUsernames)
  useEffect(() => {
    if (isConnected) socket.emit('arrive')
  }, [socket, isConnected])

  if (!isConnected) return <span className="text-sm text-muted">Connecting…</span>
  return (
    <ul aria-label="Online" className="flex -space-x-1">
      {usernames.map((name) => (
        <li key={name} title={name} aria-label={name}>
          <Avatar name={name} className="size-8 ring-2 ring-page" />
        </li>
      ))}
    </ul>
  )
}
