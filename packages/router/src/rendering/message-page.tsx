import type { CSSProperties, ReactNode } from 'react'
import { useHref } from 'react-router-dom'

function statusOf(error: unknown): unknown {
  const { status, statusCode } = Object(error) as { status?: unknown; statusCode?: unknown }
  return statusCode ?? status
}

/** True of `notFound()`, and of an error from a server call that answered 404. */
export function isNotFound(error: unknown): boolean {
  return statusOf(error) === 404
}

const control: CSSProperties = {
  all: 'unset',
  outline: 'revert',
  display: 'inline-block',
  margin: 4,
  padding: '.5em 1em',
  border: '1px solid #8888',
  borderRadius: 6,
  cursor: 'pointer',
}

/** The default not-found and error page. It takes the app's colours, and sets all that a reset clears. */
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
      <h1 style={{ font: '600 1.75em/1.2 system-ui,sans-serif', margin: 0 }}>
        {missing ? 'Page not found' : 'Something went wrong'}
      </h1>
      <p style={{ opacity: 0.75, margin: '1em 0' }}>{detail}</p>
      {process.env.NODE_ENV !== 'production' && error instanceof Error && !missing && (
        <pre
          style={{
            textAlign: 'left',
            overflow: 'auto',
            fontSize: 13,
            background: '#8882',
            padding: 16,
            margin: '1em 0',
          }}
        >
          {error.stack?.includes(error.message) ? error.stack : `${error.message}\n${error.stack}`}
        </pre>
      )}
      {!missing && (
        <button style={control} onClick={() => location.reload()}>
          Reload
        </button>
      )}
      {/* A new document, since the app may be in a bad state. */}
      <a href={useHref('/')} style={control}>
        Go to the home page
      </a>
    </div>
  )
}
