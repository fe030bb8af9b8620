import * as z from 'zod/mini'

export const statuses = ['all', 'open', 'done'] as const

/** The task list's search string: `/?status=open&q=milk`. */
export const filterSchema = z.object({
  status: z.catch(z.optional(z.enum(statuses)), undefined),
  q: z.optional(z.string()),
})

export type Filter = z.infer<typeof filterSchema>

export function matches(task: { description: string; isDone: boolean }, filter: Filter): boolean {
  const { status = 'all', q = '' } = filter
  const hasStatus = status === 'all' || task.isDone === (status === 'done')
  return hasStatus && task.description.toLowerCase().includes(q.trim().toLowerCase())
}
