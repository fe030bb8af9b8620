import { app, auth, convert, entity } from './project.js'

const fn = 'fn: import { f } from "@src/server/f"'
const spec = (version: string) => `
${app(version, `${auth('usernameAndPassword: {}, google: {}')} db: { system: PostgreSQL }`)}
${entity('User')} ${entity('Task')}
page P { component: import P from "@src/client/Page" }
query getTasks { ${fn}, entities: [Task] }
action addTask { ${fn}, entities: [Task, User] }
job remind { executor: PgBoss, perform: { ${fn} } }
crud tasks { entity: Task, operations: { get: { overrideFn: import { f } from "@src/server/f" } } }`

export async function rewrite(version: string, file: string, text: string, more = {}) {
  const { read, notes } = await convert({
    'main.wasp': spec(version),
    'src/server/f.ts': 'export const f = 1',
    'src/client/Page.tsx': "import './a'\nexport default 1",
    'src/client/a.tsx': '',
    ...more,
    [file]: text,
  })
  const listed = notes
    .filter((note) => note.file === file)
    .map(({ line, message }) => `${line} ${message}`)
  return { code: read(file), listed }
}
export const inBrowser = (text: string, version = '0.16.0') =>
  rewrite(version, 'src/client/a.tsx', text)
export const onServer = (text: string, version = '0.16.0') =>
  rewrite(version, 'src/server/a.ts', text)
