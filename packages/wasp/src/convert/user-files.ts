import { realpathSync } from 'node:fs'
import { join } from 'node:path'
import type { Conversion } from '../emit/conversion.js'
import { printable } from '../language/diagnostic.js'
import { positionAt } from '../language/source.js'
import { expandAlias } from '../script/aliases.js'
import { reachedFrom } from '../project/graph.js'
import type { WaspProject } from '../project/read-project.js'
import { specPackages } from '../typescript-spec/protocol.js'
import { readScript } from '../script/script.js'
import { packageOf, waspPathOf } from '../script/specifier.js'
import { isScript } from '../script/syntax-tree.js'
import { rewriteScript } from '../rewrite/rewrite-script.js'
import { convertEnvFile, isEnvFile, startEnvFiles } from './env-files.js'
import { isSupplied } from './dependencies.js'

/** A file of the new project: its text, or the path of the original to copy. */
export type Content = string | { copyOf: string }

const replaced =
  /^([^/]+\.wasp|(.*\/)?\.wasp(root|ignore)|package(-lock)?\.json|yarn\.lock|pnpm-lock\.yaml|schema\.prisma|\.gitignore|((src|ext)\/(\w+\/)?)?[jt]sconfig(\.\w+)?\.json)$/
const deployment = /^(Dockerfile|fly-(client|server)\.toml|netlify\.toml|railway\.json)$/
const converted = /^(src|ext)\/(?!client\/public\/)|^(vite|tailwind|postcss)\.config\./

/** Everything of the user's that the new project keeps, by its path there. */
export function convertUserFiles(conversion: Conversion): Map<string, Content> {
  const { project, layout, notes } = conversion
  const { files } = project
  const output = new Map<string, Content>()
  const inside = join(realpathSync(files.root), '/')

  const ofSpec = filesOfSpecAlone(project)
  for (const file of files.list) {
    const place = file === '.env' && !files.has('.env.server') ? '.env.server' : layout.place(file)
    if (replaced.test(file) || ofSpec.has(file) || isAmbientTypes(conversion, file)) continue
    if (!realpathSync(join(files.root, file)).startsWith(inside)) {
      notes.push({
        file: place,
        line: 1,
        message: 'This is a copy of a file outside the project, which a link led to.',
      })
    }
    if (deployment.test(file)) {
      const message =
        'This deployed the Wasp app, and was not copied. `app build` writes one server for pages and API, with a Dockerfile.'
      notes.push({ file, line: 1, message })
    } else if (isEnvFile(file)) {
      const text = files.text(file)
      output.set(
        place,
        text === undefined ? { copyOf: file } : convertEnvFile(conversion, place, text),
      )
    } else if (isScript(file) && converted.test(file)) convertScript(conversion, file, output)
    else {
      output.set(place, { copyOf: file })
      noteWaspOutsideSource(conversion, file)
    }
  }
  startEnvFiles(conversion, output)
  return output
}

/** Tests and tools outside src/ were not built by Wasp, and are not converted. */
function noteWaspOutsideSource({ project, notes }: Conversion, file: string): void {
  const text = isScript(file) ? (project.files.text(file) ?? '') : ''
  const found = /\b(?:from|import|require|mock)\s*\(?['"](@?wasp\/[^'"\s]*)/.exec(text)
  if (!found) return
  const message = `This file is outside src/, so it was copied as it is, and still names "${printable(found[1]!)}".`
  notes.push({ file, line: positionAt(text, found.index).line, message })
}

/** The parts of a TypeScript spec, less those that the app's own code imports too. */
function filesOfSpecAlone({ files }: WaspProject): Set<string> {
  const isPart = (file: string) =>
    file.endsWith('.wasp.ts') ||
    (converted.test(file) &&
      !!files.script(file)?.requests.some((it) => specPackages.test(it.specifier)))
  const own = files.list.filter((file) => file.startsWith('src/') && !isPart(file))
  const needed = reachedFrom(own, files)
  return new Set(files.list.filter((file) => isPart(file) && !needed.has(file)))
}

/** Wasp's templates came with a file that only points to the bundler's types, as .app/ does now. */
function isAmbientTypes({ project }: Conversion, file: string): boolean {
  if (!/(^|\/)(vite|react-app)-env\.d\.ts$/.test(file)) return false
  return (
    file.includes('react-app') || !/\b(declare|interface)\b/.test(project.files.text(file) ?? '')
  )
}

function convertScript(conversion: Conversion, file: string, output: Map<string, Content>): void {
  const { project, layout, notes, packages } = conversion
  const script = project.files.script(file)
  let place = layout.place(file)
  if (!script) {
    notes.push({
      file: place,
      line: 1,
      message:
        'This file is not in UTF-8, so it was copied as it is. Save the original as UTF-8 and import again.',
    })
    return void output.set(place, { copyOf: file })
  }
  // The new package.json says "type": "module". Tailwind reads a mix of both kinds only from a .js file.
  const isCommonJs =
    script.uses.has('module') && !script.program.body.some((it) => it.type === 'ImportDeclaration')
  if (!place.includes('/') && isCommonJs) place = place.replace(/\.js$/, '.cjs')
  const code = rewriteScript(conversion, script)?.code ?? script.text
  output.set(place, code)

  for (const { specifier, literal } of readScript(place, code).requests) {
    const name = packageOf(specifier)
    const isAlias = expandAlias(project.files.aliases, specifier).length > 0
    if (!name || isAlias || name.startsWith('@src/') || waspPathOf(specifier) !== undefined)
      continue
    packages.add(name)
    if (isSupplied(project, specifier)) continue
    const message = `\`${name}\` is not among the app's dependencies. Install it.`
    notes.push({ file: place, line: positionAt(code, literal.start).line, message })
  }
}
