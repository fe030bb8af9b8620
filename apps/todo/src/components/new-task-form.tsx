import { operations, useAction } from '@app/operations'
import { useState, type ReactNode, type SyntheticEvent } from 'react'
import { InlineError } from './states'

export function NewTaskForm(): ReactNode {
  const [description, setDescription] = useState('')
  const createTask = useAction(operations.createTask)

  function submit(event: SyntheticEvent): void {
    event.preventDefault()
    if (description.trim() === '') return
    // The field is free for the next task at once, and gets its text back if this one fails.
    setDescription('')
    createTask({ description }).catch(() => setDescription((typed) => typed || description))
  }

  return (
    <form className="new-task" onSubmit={submit}>
      <input
        aria-label="New task"
        placeholder="What needs doing?"
        maxLength={200}
        value={description}
        onChange={(event) => setDescription(event.target.value)}
      />
      <button>Add</button>
      <InlineError error={createTask.error} />
    </form>
  )
}
