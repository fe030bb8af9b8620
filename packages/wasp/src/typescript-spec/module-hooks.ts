// Node's module hooks for the process that runs a spec. They load TypeScript as a bundler would.
import { readFileSync, statSync } from 'node:fs'
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module'
import { dirname, join, relative, sep } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { transformSync } from 'oxc-transform'
import { decodeSource } from '../language/decode.js'
import { expandAlias } from '../script/aliases.js'
import { readScript, type Script } from '../script/script.js'
import { packageOf, waspPathOf } from '../script/specifier.js'
import { isScript, isTypeScript } from '../script/syntax-tree.js'
import { instrument, isReference } from './instrument.js'
import { send, specPackages, type Job, type Place } from './protocol.js'

const extensions = ['.ts', '.tsx', '.mts', '.js', '.jsx', '.mjs']
const asReference = 'If the spec only refers to that code, import it `with { type: "ref" }`.'

let job: Job
/** By URL. `importedAt` is the import in a spec file through which an ordinary file was reached. */
const modules = new Map<string, { script?: Script; importedAt?: Place | undefined }>()

export const initialize: InitializeHook<Job> = (given) => {
  job = given
}

function refuse(place: Place, message: string, suggestion: string): never {
  send({ type: 'refused', place, message, suggestion })
  throw new Error(message)
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  if (specPackages.test(specifier)) return next(new URL('./stand-in.js', import.meta.url).href)
  const { script, importedAt } = modules.get(context.parentURL ?? '') ?? {}
  if (!script) return next(specifier, context)

  const isRef = context.importAttributes.type === 'ref'
  const request = script.requests.find(
    (it) => it.specifier === specifier && (isRef || !isReference(it.node)),
  )
  const { start = 0, end = 0 } = request?.literal ?? {}
  const place = { file: script.file, start, end }
  const [culprit, isAsset] = [importedAt ?? place, /\.(s?css|less|svg|png|jpe?g|webp)$/]
  if (isRef) {
    const fix = 'Write `import { name } from "./file" with { type: "ref" }`, or call `ref()`.'
    refuse(culprit, `"${specifier}" is a reference, which only a static import can make.`, fix)
  }
  if (waspPathOf(specifier) !== undefined || isAsset.test(specifier)) {
    refuse(culprit, `A spec cannot run ${script.file}, which imports "${specifier}".`, asReference)
  }

  const paths = specifier.startsWith('.')
    ? [join(job.root, dirname(script.file), specifier)]
    : expandAlias(job.aliases, specifier).map((path) => join(job.root, path))
  const found = paths.flatMap(candidatesFor).find(isFile)
  try {
    const resolved = await next(found ? pathToFileURL(found).href : specifier, context)
    const isSpec = resolved.url.endsWith('.wasp.ts')
    if (!isSpec && !modules.has(resolved.url)) modules.set(resolved.url, { importedAt: culprit })
    return resolved
  } catch {
    const name = paths.length === 0 && packageOf(specifier)
    if (!name) refuse(place, `There is no file for "${specifier}".`, 'Correct the path.')
    const install = `Run \`npm install --no-save ${name}\` in ${job.root}.`
    const message = `The spec runs ${script.file}, which imports \`${name}\`, and that is not installed.`
    refuse(culprit, message, importedAt ? `${asReference} Otherwise: ${install}` : install)
  }
}

function candidatesFor(path: string): string[] {
  const stems = [path.replace(/\.m?jsx?$/, ''), join(path, 'index')]
  return [path, ...stems.flatMap((stem) => extensions.map((extension) => stem + extension))]
}

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() === true
}

export const load: LoadHook = (url, context, next) => {
  const path = url.startsWith('file:') ? fileURLToPath(url) : ''
  const isOurs = url.startsWith(new URL('.', import.meta.url).href)
  const isPackage = path.includes(`${sep}node_modules${sep}`) && !isTypeScript(path)
  const isJson = path.endsWith('.json')
  if (isOurs || isPackage || path.endsWith('.cjs') || !(isScript(path) || isJson))
    return next(url, context)

  const file = relative(job.root, path).replaceAll(sep, '/')
  send({ type: 'loaded', file })
  const { text } = decodeSource(file, readFileSync(path))
  const source = isJson
    ? `export default JSON.parse(${JSON.stringify(text)})`
    : compile(url, file, text)
  return { format: 'module', source, shortCircuit: true }
}

function compile(url: string, file: string, text: string): string {
  const script = readScript(file, text)
  if (script.error) {
    const { start, message } = script.error
    refuse({ file, start, end: start + 1 }, `${message}.`, 'Correct the syntax.')
  }
  modules.set(url, { ...modules.get(url), script })
  const lang = isTypeScript(file) ? {} : ({ lang: 'jsx' } as const)
  const options = { sourcemap: true, sourceType: 'module', target: 'node20', ...lang } as const
  const { code, map, errors } = transformSync(file, instrument(script), options)
  const error = errors.find(({ severity }) => String(severity) === 'Error')
  if (error) refuse({ file, start: 0, end: 0 }, `${error.message}.`, 'Correct the syntax.')
  const data = Buffer.from(JSON.stringify({ ...map, sources: [url] })).toString('base64')
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${data}`
}
