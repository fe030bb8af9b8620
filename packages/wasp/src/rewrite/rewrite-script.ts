import { posix } from 'node:path'
import type { Conversion } from '../emit/conversion.js'
import { isServedFromServerFolder, isServerOnly, specifierOf } from '../emit/layout.js'
import { expandAlias } from '../script/aliases.js'
import type { Request, Script } from '../script/script.js'
import { packageOf, waspPathOf } from '../script/specifier.js'
import { isScript } from '../script/syntax-tree.js'
import { rewriteAnonymous } from './anonymous.js'
import { rewriteAuthRelation } from './auth-relation.js'
import { rewriteHandMadeContext } from './calls.js'
import { editScript, type Editor, type Rewritten } from './editor.js'
import {
  noteOldText,
  rewriteAssertion,
  rewriteClientId,
  rewriteExpressPath,
  rewriteMiddlewareName,
  rewriteVariable,
  rewriteWorkingPath,
} from './environment.js'
import { rewriteErrorData } from './errors.js'
import { rewritePrismaCall, rewritePrismaImport } from './prisma.js'
import { rewriteQueryDefaults, rewriteQueryFilter, rewriteQueryImport } from './react-query.js'
import { rewriteRouterAttribute, rewriteRouterImport } from './react-router.js'
import { rewriteReact, noteRequire } from './react.js'
import { rewriteConfigLocation, rewriteToolImport, rewriteViteConfig } from './tool-configs.js'
import { rewriteIdentities, rewriteValidations } from './user-fields.js'
import { rewriteWaspImport } from './wasp-imports.js'

const rules = [
  rewriteAnonymous,
  rewriteIdentities,
  rewriteAuthRelation,
  rewriteHandMadeContext,
  rewriteValidations,
  rewriteVariable,
  rewriteMiddlewareName,
  rewriteExpressPath,
  rewriteWorkingPath,
  rewriteClientId,
  rewriteErrorData,
  rewriteQueryFilter,
  rewriteQueryDefaults,
  rewriteReact,
  rewriteRouterAttribute,
  rewritePrismaCall,
  rewriteViteConfig,
  rewriteConfigLocation,
  noteOldText,
]

/** Converts one of the user's scripts. Gives nothing when it is right as it is. */
export function rewriteScript(conversion: Conversion, script: Script): Rewritten | undefined {
  return editScript(conversion, script, (editor) => {
    if (script.error) {
      const { start, message } = script.error
      return editor.note(
        { start, end: start },
        `This file has a syntax error, so it was not converted: ${message}`,
      )
    }
    for (const request of script.requests) rewriteRequest(editor, request)
    for (const node of script.parents.keys()) for (const rule of rules) rule(editor, node)
  })
}

function rewriteRequest(editor: Editor, request: Request): void {
  const { specifier, literal, node } = request
  const { project, layout } = editor.conversion
  noteRequire(editor, request)
  rewriteAssertion(editor, request)
  const path = waspPathOf(specifier) ?? generatedPathOf(editor, specifier)
  // Wasp copied the user's files into its own tree, where people found and imported them.
  const [, folder = '', rest = ''] = /^(shared|ext-src|src)(\/.*)?$/.exec(path ?? '') ?? []
  const sides = editor.onServer ? ['src/server', 'src/client'] : ['src/client', 'src/server']
  const copied = { shared: ['src/shared'], src: ['src'], 'ext-src': [...sides, 'src'] }[folder]
  const [own] = (copied ?? []).flatMap((from) => project.files.candidates(from + rest))

  if (own)
    editor.replace(
      literal,
      editor.quote(specifierOf(layout.place(editor.script.file), layout.place(own))),
    )
  else if (path === 'dev' || path === 'env' || path === 'client/vite')
    rewriteToolImport(editor, node)
  else if (path !== undefined) rewriteWaspImport(editor, request, path)
  else if (/^react-router(-dom)?$/.test(specifier)) rewriteRouterImport(editor, request)
  else if (packageOf(specifier) === '@prisma/client') rewritePrismaImport(editor, request)
  else if (specifier === '@tanstack/react-query') rewriteQueryImport(editor, request)
  else rewriteOwnImport(editor, request)
}

/** Until 0.12, src/client and src/server ran beside Wasp's own modules, within reach of `../`. */
function generatedPathOf({ conversion, script }: Editor, specifier: string): string | undefined {
  const { version, files } = conversion.project
  if (version >= 12 || !specifier.startsWith('../') || files.resolve(script.file, specifier))
    return undefined
  const path = posix.join(posix.dirname(script.file), specifier)
  return /^src\/(?!client\/|server\/|shared\/)/.test(path)
    ? waspPathOf(`@wasp/${path.slice(4)}`)
    : undefined
}

function rewriteOwnImport(editor: Editor, { specifier, literal, runs }: Request): void {
  const { project, layout } = editor.conversion
  const { file } = editor.script
  const target = project.files.resolve(file, specifier)
  const isRelative = specifier.startsWith('.')
  if (!target) {
    if ((isRelative || specifier.startsWith('@src/')) && /^(src|ext)\//.test(file) && runs)
      editor.note(literal, `There is no file for "${specifier}".`)
    return
  }
  const [from, to] = [layout.place(file), layout.place(target)]
  if (runs && project.inBrowser(file) && !isServerOnly(file) && isServerOnly(target)) {
    const outcome =
      to !== target
        ? `so it is now ${to}. Check that it holds no secret.`
        : layout.inPlace &&
            isServedFromServerFolder(project, target) &&
            !/\.server\.\w+$/.test(target)
          ? 'and is served it as under Wasp. Check that it holds no secret.'
          : 'which is server-only here, so the build will fail. Move what the browser needs out of it.'
    editor.note(literal, `The browser imports ${target}, ${outcome}`)
  }
  const pathOf = (a: string, b: string) => posix.relative(posix.dirname(a), b)
  // Our src/routes.ts and src/setup.ts would come before a folder of either name.
  const isShadowed =
    !layout.inPlace && /^src\/(routes|setup)\/index\./.test(to) && !/index(\.\w+)?$/.test(specifier)
  const written = posix.join(posix.dirname(file), specifier.replace(/(\.m?jsx?)?(\?.*)?$/, ''))
  const stillLeads = isRelative
    ? `${target}/`.startsWith(written) && pathOf(from, to) === pathOf(file, target)
    : to === target && expandAlias(project.files.aliases, specifier).length > 0
  if (stillLeads && !isShadowed) return
  const path = specifierOf(from, to)
  const query = /\?.*/.exec(specifier)?.[0] ?? ''
  const moved = isScript(to) || path.endsWith(posix.basename(to)) ? path : path + posix.extname(to)
  if (moved + query !== specifier) editor.replace(literal, editor.quote(moved + query))
}
