import { randomUUID } from 'node:crypto'
import { mkdir, rename, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'

/** No reader sees half of the file, even if this process is killed. */
export async function writeAtomically(
  path: string,
  content: string | Buffer,
  mode?: number,
): Promise<void> {
  await mkdir(dirname(path), { recursive: true })
  const draft = join(dirname(path), `.${randomUUID()}.tmp`)
  await writeFile(draft, content, { mode })
  await rename(draft, path)
}
