import { adoptLogin } from '@app/auth'

/** Makes a session that the server opened this browser's. The page stays where it is. */
export function initSession(sessionId: string): Promise<void> {
  return adoptLogin({ sessionId }, { redirect: false })
}
