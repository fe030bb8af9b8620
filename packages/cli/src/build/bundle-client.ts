import { build, type Rolldown } from 'vite'
import { browserEntryId, browserEntryUrl, usesDecimal } from '../vite/browser-entry.js'
import { browserConfig } from '../vite/config.js'
import type { BuildInput } from './bundle-server.js'
import { publicFilesGuard } from './public-files.js'

const hashedName = /^assets\/.+-[\w-]{8}\.\w+$/

export interface ClientBundle {
  /** Starts the client. */
  tags: string
  hashedFiles: string[]
  /** The further styles and preloads that these modules need. */
  tagsFor(moduleIds: readonly string[]): string
}

export async function bundleClient(input: BuildInput, outDir: string): Promise<ClientBundle> {
  const { project, info, clientEnv } = input
  const { baseDir, clientPlugins } = info
  const facts = { baseDir, clientPlugins, hasDecimal: usesDecimal(input.schemaText) }
  const config = await browserConfig(
    { project, command: 'build', clientEnv, facts },
    { plugins: [publicFilesGuard(project)] },
  )
  const result = await build({
    ...config,
    build: {
      ...config.build,
      outDir,
      assetsDir: 'assets',
      emptyOutDir: false,
      reportCompressedSize: false,
      watch: null,
      rolldownOptions: {
        ...config.build?.rolldownOptions,
        input: { app: browserEntryUrl },
        // A route that imports a package's entry, such as the auth forms, draws advice about that
        // package's files, which the app's author cannot follow.
        // It is filtered here since Vite 8.3, our floor, warns about the option that turns it off.
        onLog(level, log, print) {
          if (log.code === 'INEFFECTIVE_CHUNK_OPTIMIZATION') return
          const own = config.build?.rolldownOptions?.onLog
          return own ? own(level, log, print) : print(level, log)
        },
      },
    },
  })
  const outputs = [result as Rolldown.RolldownOutput | Rolldown.RolldownOutput[]]
    .flat()
    .flatMap(({ output }) => output)
  const chunks = outputs.filter((output) => output.type === 'chunk')

  /** The files of the chunks that hold these modules, each after those that it imports. */
  function filesFor(moduleIds: readonly string[]): string[] {
    const seen = new Set<Rolldown.OutputChunk>()
    const visit = (chunk: Rolldown.OutputChunk): string[] => {
      if (seen.has(chunk)) return []
      seen.add(chunk)
      const imported = chunks.filter(({ fileName }) => chunk.imports.includes(fileName))
      return [
        ...imported.flatMap(visit),
        chunk.fileName,
        ...(chunk.viteMetadata?.importedCss ?? []),
      ]
    }
    return [
      ...new Set(
        moduleIds
          .flatMap((id) => chunks.filter((chunk) => chunk.moduleIds.includes(id)))
          .flatMap(visit),
      ),
    ]
  }

  const entry = chunks.find((chunk) => chunk.facadeModuleId === browserEntryId)?.fileName
  // With `cssCodeSplit: false`, no chunk names the one stylesheet.
  const wholeCss =
    config.build?.cssCodeSplit === false
      ? outputs.map(({ fileName }) => fileName).filter(isCss)
      : []
  const shared = [...filesFor([browserEntryId]), ...wholeCss]
  const tag = (file: string) => {
    const url = `${baseDir}/${encodeURI(file)}`.replaceAll('&', '&amp;')
    if (file === entry) return `<script type="module" crossorigin src="${url}"></script>`
    return `<link rel="${isCss(file) ? 'stylesheet' : 'modulepreload'}" crossorigin href="${url}">`
  }
  return {
    tags: shared.map(tag).join('\n'),
    // A name alone does not tell: public/ may hold an assets/logo-darkmode.svg.
    hashedFiles: outputs.map(({ fileName }) => fileName).filter((file) => hashedName.test(file)),
    tagsFor: (ids) =>
      filesFor(ids)
        .filter((file) => !shared.includes(file))
        .map(tag)
        .join('\n'),
  }
}

function isCss(file: string): boolean {
  return file.endsWith('.css')
}
