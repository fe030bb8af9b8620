import { posix } from 'node:path'
import type { WaspProject } from '../project/read-project.js'
import { isScript } from '../script/syntax-tree.js'
import { nameModules } from '../script/names.js'

const serverModules = ['operations', 'apis', 'jobs', 'auth', 'email', 'realtime', 'env'] as const

/** Where everything goes. Paths are from the root of the resulting project, with `/`. */
export interface Layout extends Record<(typeof serverModules)[number], string> {
  /** True for main.wasp run as it is: the user's files stay put, and ours go under .app/. */
  inPlace: boolean
  app: string
  routes: string
  setup: string
  schema: string
  clientEnv: string
  userType: string
  /** The folder of the small modules that stand in for Wasp's. */
  compat: string
  /** The modules of Prisma's client: for both sides, and for the server. */
  entities: string
  prisma: string
  /** Where one of the user's files ends up. */
  place(file: string): string
  /** What generated code calls one of the user's modules. */
  moduleName(file: string): string
}

export const generatedFolder = '.app/wasp'

export function layOutInPlace(project: WaspProject): Layout {
  const server = serverModules.map((name) => [name, `${generatedFolder}/${name}.ts`])
  return {
    ...(Object.fromEntries(server) as Record<(typeof serverModules)[number], string>),
    inPlace: true,
    app: `${generatedFolder}/app.ts`,
    routes: `${generatedFolder}/routes.ts`,
    setup: `${generatedFolder}/setup.ts`,
    schema: `${generatedFolder}/schema.prisma`,
    clientEnv: `${generatedFolder}/compat/env.ts`,
    userType: `${generatedFolder}/compat/entities.ts`,
    compat: `${generatedFolder}/compat`,
    entities: '.app/prisma/browser.ts',
    prisma: '.app/prisma/client.ts',
    place: (file) => file,
    moduleName: moduleNamer(project),
  }
}

export function layOutProject(project: WaspProject): Layout {
  const { files, version } = project
  const stemOf = (file: string) => file.replace(/\.\w+$/, '')
  const moved = (file: string) =>
    file
      .replace(/^ext\//, 'src/')
      .replace(version < 12 ? /^src\/client\/(?=public\/|vite\.config\.)/ : /^$/, '')
  // A folder counts too, since `./auth` would no longer mean its index file.
  const taken = new Set(
    files.list.map(moved).flatMap((file) => {
      const parts = stemOf(file.toLowerCase()).split('/')
      return parts.map((_, count) => parts.slice(0, count + 1).join('/'))
    }),
  )
  function free(stem: string): string {
    while (taken.has(stem)) stem = stem.replace(/[^/]*$/, 'app-$&')
    taken.add(stem)
    return stem
  }

  const places = new Map(
    files.list.map((file) => {
      let place = moved(file)
      if (/^(src\/routes|src\/setup|app)\.m?[jt]sx?$/.test(place)) {
        place = free(stemOf(place)) + posix.extname(place)
      }
      if (isServedFromServerFolder(project, file)) {
        const shared = place
          .replace(/^src\/server\//, 'src/shared/')
          .replace(/\.server(?=\.\w+$)/, '')
        place = free(stemOf(shared)) + posix.extname(place)
      }
      const isJsx = /^src\/.*\.js$/.test(place) && files.script(file)?.hasJsx
      return [file, isJsx ? `${place}x` : place]
    }),
  )
  const server = serverModules.map((name) => [name, `${free(`src/server/${name}`)}.ts`])
  const compat = free('src/compat')
  return {
    ...(Object.fromEntries(server) as Record<(typeof serverModules)[number], string>),
    inPlace: false,
    app: 'app.ts',
    routes: 'src/routes.ts',
    setup: 'src/setup.ts',
    schema: 'schema.prisma',
    clientEnv: `${compat}/env.ts`,
    userType: `${compat}/entities.ts`,
    compat,
    entities: '#entities',
    prisma: '#prisma',
    place: (file) => places.get(file) ?? file,
    moduleName: moduleNamer(project),
  }
}

/** From 0.12, no folder or name kept a file from the browser. Here these two do. */
export function isServedFromServerFolder(project: WaspProject, file: string): boolean {
  return project.version >= 12 && project.inBrowser(file) && isServerOnly(file)
}

export const isServerOnly = (file: string): boolean => /^src\/server\/|\.server\.\w+$/.test(file)

function moduleNamer({ files }: WaspProject): (file: string) => string {
  const sources = files.list.filter((file) => /^(src|ext)\//.test(file) && isScript(file))
  const names = nameModules(sources.filter((file) => !/^src\/client\/|\.d\.ts$/.test(file)))
  return (file) => names.get(file) ?? nameModules([file]).get(file)!
}

/** How the file at `from` imports the file at `to`. A `#name` is the same from anywhere. */
export function specifierOf(from: string, to: string): string {
  if (to.startsWith('#')) return to
  const path = posix.relative(posix.dirname(from), to).replace(/\.[jt]sx?$/, '')
  return path.startsWith('../') ? path : `./${path}`
}
