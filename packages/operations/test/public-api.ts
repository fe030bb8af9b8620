import { z } from 'zod'
import { action, HttpError, query, stream } from '../src/server/index.js'

const Task = z
  .object({ id: z.int(), title: z.string(), dueAt: z.date().nullable() })
  .meta({ id: 'Task' })
const Folder = z.object({
  name: z.string(),
  since: z.date().optional(),
  get inside() {
    return z.array(Folder)
  },
})
const id = z.int()

/** A small REST API, with every kind of route. Most answer with what they were given. */
export const publicApi = {
  getTask: query({
    http: { method: 'GET', path: '/api/tasks/:id', summary: 'One task', tags: ['Tasks'] },
    input: z.object({ id }),
    output: Task,
    handler({ id }) {
      if (id === 404) throw new HttpError(404, 'There is no such task.')
      return { id, title: 'Milk', dueAt: new Date(0), secret: true }
    },
  }),
  countTasks: query({
    http: { method: 'GET', path: '/api/tasks/count' },
    auth: false,
    output: z.bigint(),
    handler: () => 2n ** 70n,
  }),
  findTasks: query({
    http: { method: 'GET', path: '/api/tasks' },
    input: z.object({
      text: z.string().optional(),
      done: z.boolean().optional(),
      ids: z.array(id).default([]),
      since: z.date().optional(),
      limit: z.union([z.literal('all'), z.number()]).optional(),
      views: z.bigint().optional(),
      range: z.object({ from: z.date() }).optional(),
    }),
    output: z.record(z.string(), z.string()),
    handler: (args) =>
      Object.fromEntries(
        Object.entries(args).map(([key, value]) => [
          key,
          typeof value === 'object' ? JSON.stringify(value) : `${typeof value} ${value}`,
        ]),
      ),
  }),
  createTask: action({
    http: { method: 'POST', path: '/api/tasks', status: 201, scopes: ['tasks:write'] },
    authRequired: true,
    rateLimit: { limit: 100, windowSeconds: 60 },
    timeout: 60_000,
    input: z.object({ title: z.string().min(1), dueAt: z.date().nullable() }),
    output: Task,
    handler: (args, { user }) => ({ id: Number(user.id), ...args }),
  }),
  renameTask: action({
    http: { method: 'PATCH', path: '/api/tasks/:id' },
    input: z.object({ id, title: z.string() }),
    output: Task,
    handler: (args) => ({ ...args, dueAt: null }),
  }),
  deleteTask: action({
    http: { method: 'DELETE', path: '/api/tasks/:id' },
    input: z.object({ id }),
    output: z.void(),
    handler() {},
  }),
  saveFolder: action({
    http: { method: 'PUT', path: '/api/folder' },
    input: Folder,
    output: Folder,
    handler: (folder) => folder,
  }),
  attach: action({
    http: { method: 'POST', path: '/api/tasks/:id/files' },
    files: { maxBytes: 100 },
    input: z.object({ id, pinned: z.boolean(), files: z.array(z.file()) }),
    handler: ({ files, ...args }) => ({ ...args, names: files.map(({ name }) => name) }),
  }),
  spell: stream({
    http: { method: 'POST', path: '/api/spell' },
    entities: ['Task'],
    input: z.string(),
    async *handler(word) {
      yield* word
    },
  }),
  unpublished: query({ handler: () => 'private' }),
}
