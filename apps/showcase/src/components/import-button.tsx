import { HttpError } from '@app/operations'
import { useMutation } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import { Problem } from './problem'

/** Nothing here refreshes the board: its live query hears of the new cards. */
export function ImportButton(): ReactNode {
  const upload = useMutation({
    async mutationFn(file: File) {
      const response = await fetch('/api/import', { method: 'POST', body: file })
      if (!response.ok) throw new HttpError(response.status, (await response.json()).message)
    },
  })

  return (
    <div className="text-right">
      <label className="quiet panel outline-brand has-focus-visible:outline-2">
        {upload.isPending ? 'Importing…' : 'Import a list'}
        <input
          type="file"
          accept=".txt,text/plain"
          className="sr-only"
          onChange={({ target }) => {
            if (target.files?.[0]) upload.mutate(target.files[0])
            target.value = ''
          }}
        />
      </label>
      <Problem error={upload.error} />
    </div>
  )
}
