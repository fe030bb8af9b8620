import type { ReactNode } from 'react'

// Simplified marks on a grid of 20, drawn inline so that no request goes to a provider.
const icons: Record<string, ReactNode> = {
  google: (
    <g fill="none" strokeWidth="3.6">
      <path stroke="#ea4335" d="M15 4.5A7.4 7.4 0 0 0 3.3 6.8" />
      <path stroke="#fbbc05" d="M3.3 6.8a7.4 7.4 0 0 0 0 6.4" />
      <path stroke="#34a853" d="M3.3 13.2a7.4 7.4 0 0 0 11.5 2.4" />
      <path stroke="#4285f4" d="M14.8 15.6a7.4 7.4 0 0 0 2.6-5.4H10" />
    </g>
  ),
  github: (
    <path
      fill="currentColor"
      d="M7.5 19.2A9.5 9.5 0 1 1 12.5 19.2V16q0-1.2-.7-1.8c2.7-.3 4-1.7 4-4.6q0-1.5-1-2.6.4-1.2-.1-2.5-1.1-.1-2.5 1a8.5 8.5 0 0 0-4.4 0q-1.4-1.1-2.5-1-.5 1.3-.1 2.5-1 1.1-1 2.6c0 2.9 1.3 4.3 4 4.6q-.6.5-.7 1.3c-2 .8-2.2-1.5-3.9-1.5 1.3 1 .9 3.3 3.9 2.7z"
    />
  ),
  apple: (
    <path
      fill="currentColor"
      d="M10.1 5.9c1.3-.5 4.2-1.7 6.1 1-3 2-2.4 5.7 .6 6.9-1 2.6-2.6 4.9-4.2 4.9-1 0-1.5-.6-2.5-.6s-1.6.6-2.5.6C5.2 18.7 2.8 14.2 2.8 10.7c0-3.3 2.1-5.4 4.3-5.4 1 0 2 .6 3 .6zM9.8 4.9C9.7 3 11.3 1.2 13.3 1c.2 2-1.5 3.9-3.5 3.9z"
    />
  ),
  microsoft: (
    <>
      <path fill="#f25022" d="M1 1h8.5v8.5H1z" />
      <path fill="#7fba00" d="M10.5 1H19v8.5h-8.5z" />
      <path fill="#00a4ef" d="M1 10.5h8.5V19H1z" />
      <path fill="#ffb900" d="M10.5 10.5H19V19h-8.5z" />
    </>
  ),
  slack: (
    <g strokeWidth="3.8" strokeLinecap="round">
      <path stroke="#36c5f0" d="M2.5 7.5h5m0-5v0" />
      <path stroke="#2eb67d" d="M12.5 2.5v5m5 0v0" />
      <path stroke="#ecb22e" d="M17.5 12.5h-5m0 5v0" />
      <path stroke="#e01e5a" d="M7.5 17.5v-5m-5 0v0" />
    </g>
  ),
  discord: (
    <path
      fill="#5865f2"
      fillRule="evenodd"
      d="M3.5 4q2-.9 4-1.2l.5 1h4l.5-1q2 .3 4 1.2 3.3 5 2.9 11-2.3 1.7-4.8 2.4l-1.1-1.9q-3.5 1-7 0l-1.1 1.9Q2.9 16.7.6 15 .2 9 3.5 4zM6.8 9a1.7 1.9 0 1 0 .01 0zm6.4 0a1.7 1.9 0 1 0 .01 0z"
    />
  ),
}

const key = (
  <g fill="none" stroke="currentColor" strokeWidth="1.8" strokeLinecap="round">
    <circle cx="6.5" cy="13.5" r="4" />
    <path d="m9.5 10.5 8-8m-2.5 3 2.5 2.5" />
  </g>
)

export function ProviderIcon({ id }: { id: string }): ReactNode {
  return (
    <svg width="20" height="20" viewBox="0 0 20 20" aria-hidden="true">
      {Object.hasOwn(icons, id) ? icons[id] : key}
    </svg>
  )
}
