import type { ReactNode } from 'react'
import { useHref } from 'react-router-dom'

function statusOf(error: unknown): unknown {
  const { status, statusCode } = Object(error) as { status?: unknown; statusCode?: unknown }
  return statusCode ?? status
}

/** True of `notFound()`, and of an error from a server call that answered 404. */
export function isNotFound(error: unknown): boolean {
  return statusOf(error) === 404
}

/** The default not-found and error page. It takes the app's colours, and needs no stylesheet. */
export function MessagePage({ error }: { error: unknown }): ReactNode {
  const missing = isNotFound(error)
  let detail = missing ? 'There is nothing at this address.' : 'Reloading the page may help.'
  if (statusOf(error) === 400) detail = (error as Partial<Error>).message ?? detail

  return (
    <div
      role="alert"
      style={{
        font: '1rem/1.5 system-ui,sans-serif',
        maxWidth: '36rem',
        margin: '20vh auto',
        padding: '0 1.5rem',
        textAlign: 'center',
      }}
    >
      <h1>{missing ? 'Page not found' : 'Something went wrong'}</h1>
      <p style={{ opacity: 0.75 }}>{detail}</p>
      {process.env.NODE_ENV !== 'production' && error instanceof Error && !missing && (
        <pre
          style={{
            textAlign: 'left',
            overflow: 'auto',
            fontSize: 13,
            background: '#8882',
            padding: 16,
          }}
        >
          {error.stack?.includes(error.message) ? error.stack : `${error.message}\n${error.stack}`}
        </pre>
      )}
      {/* A new document, since the app may be in a bad state. */}
      <a href={useHref('/')} style={{ color: 'inherit' }}>
        Go to the home page
      </a>
    </div>
  )
}
