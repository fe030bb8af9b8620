import { useEffect, useInsertionEffect, useRef, useSyncExternalStore } from 'react'
import type { Outgoing } from '../events.js'
import { getSocket, socketOf, type ClientSocket } from './connection.js'

// Rendering only reads the socket. Effects connect it, so prerendering opens no connection.

function subscribe(onChange: () => void): () => void {
  const socket = getSocket()
  socket.on('connect', onChange).on('disconnect', onChange)
  return () => void socket.off('connect', onChange).off('disconnect', onChange)
}

const isConnectedNow = (): boolean => socketOf('/').connected
const isConnectedOnServer = (): boolean => false

/**
 * The app's socket, and whether it is connected.
 *
 * @example
 * const { socket, isConnected } = useSocket()
 * <button disabled={!isConnected} onClick={() => socket.emit('chatMessage', text)} />
 */
export function useSocket(): { socket: ClientSocket; isConnected: boolean } {
  const isConnected = useSyncExternalStore(subscribe, isConnectedNow, isConnectedOnServer)
  return { socket: socketOf('/') as ClientSocket, isConnected }
}

/**
 * Listens to an event while the component is mounted. `listener` need not be memoized.
 *
 * @example
 * useSocketListener('chatMessage', (message) => setMessages([...messages, message]))
 */
export function useSocketListener<Event extends Extract<keyof Outgoing, string>>(
  event: Event,
  listener: Outgoing[Event],
): void {
  const latest = useRef(listener)
  useInsertionEffect(() => {
    latest.current = listener
  })
  useEffect(() => {
    const forward = (...args: unknown[]): unknown =>
      (latest.current as (...args: unknown[]) => unknown)(...args)
    getSocket()
    const socket = socketOf('/').on<string>(event, forward)
    return () => void socket.off<string>(event, forward)
  }, [event])
}
