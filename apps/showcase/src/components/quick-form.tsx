import { useState, type ReactNode, type SyntheticEvent } from 'react'
import { Problem } from './problem'

interface Props {
  label: string
  placeholder: string
  /** Without one, Enter submits. */
  button?: string
  onSubmit(text: string): Promise<unknown>
}

/** One line of text, which clears at once and comes back if it is refused. */
export function QuickForm({ label, placeholder, button, onSubmit }: Props): ReactNode {
  const [text, setText] = useState('')
  const [error, setError] = useState<Error | null>(null)

  function submit(event: SyntheticEvent): void {
    event.preventDefault()
    setText('')
    setError(null)
    onSubmit(text).catch((error: Error) => {
      setText((typed) => typed || text)
      setError(error)
    })
  }

  return (
    <form onSubmit={submit}>
      <div className="flex gap-2">
        <input
          required
          aria-label={label}
          placeholder={placeholder}
          className={button ? 'field' : 'field border-transparent bg-transparent focus:bg-surface'}
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
        {button && <button className="button">{button}</button>}
      </div>
      <Problem error={error} />
    </form>
  )
}
