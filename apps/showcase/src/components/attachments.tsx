import { operations, useAction, useQuery, useUpload } from '@app/operations'
import type { ReactNode } from 'react'
import { Problem } from './problem'
import { Section } from './section'

export function Attachments({ cardId }: { cardId: number }): ReactNode {
  const { data: files = [] } = useQuery(operations.getAttachments, { cardId }, { live: true })
  const attach = useUpload(operations.attachFile)
  const getUrl = useAction(operations.getDownloadUrl)
  // A failure is shown through getUrl.error.
  const download = (id: number) =>
    getUrl({ id }).then(
      (url) => location.assign(url),
      () => {},
    )

  return (
    <Section title="Files">
      <ul className="empty:hidden">
        {files.map(({ id, name, size }) => (
          <li key={id} className="flex items-center justify-between text-sm text-muted">
            <button className="quiet shrink truncate" onClick={() => void download(id)}>
              {name}
            </button>
            {Math.ceil(size / 1000)} kB
          </li>
        ))}
      </ul>
      {attach.isPending ? (
        <div className="flex items-center gap-2">
          <progress aria-label="Upload" className="grow accent-brand" value={attach.progress} />
          <button className="quiet" onClick={attach.cancel}>
            Cancel
          </button>
        </div>
      ) : (
        <label className="quiet panel inline-block outline-brand has-focus-visible:outline-2">
          Attach a file
          <input
            type="file"
            className="sr-only"
            onChange={({ target }) => {
              if (target.files?.[0]) void attach({ cardId, file: target.files[0] })
            }}
          />
        </label>
      )}
      <Problem error={attach.error ?? getUrl.error} />
    </Section>
  )
}
