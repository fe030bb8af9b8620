// Wasp was on Prisma 4 or 5.
import type { Node } from 'oxc-parser'
import { clientsOfPrismaSetup } from '../emit/payloads.js'
import { fieldOf } from '../schema/psl.js'
import { isTypeUse } from '../script/references.js'
import type { Request } from '../script/script.js'
import {
  importedName,
  isTypeScript,
  memberName,
  nameOf,
  propertiesOf,
} from '../script/syntax-tree.js'
import type { Editor } from './editor.js'
import { callOf, unwrap } from './nodes.js'

export function rewritePrismaImport(editor: Editor, { node, literal, specifier }: Request): void {
  const { layout, project } = editor.conversion
  if (!/^@prisma\/client(\/index(\.js)?)?$/.test(specifier)) {
    if (/^@prisma\/client\/runtime(\/library)?(\.js)?$/.test(specifier)) {
      const entry = project.inBrowser(editor.script.file) ? 'index-browser' : 'client'
      editor.replace(literal, editor.quote(`@prisma/client/runtime/${entry}`))
    }
    return
  }
  const side = { file: editor.onServer ? layout.prisma : layout.entities }
  const file = layout.place(editor.script.file)
  if (node.type !== 'ImportDeclaration' || node.specifiers.some((it) => !importedName(it))) {
    editor.replace(literal, editor.quote(editor.conversion.specifier(file, side)))
    if (node.type !== 'ImportDeclaration' || node.specifiers[0]?.type !== 'ImportDefaultSpecifier')
      return
    // Prisma 4 was CommonJS, so its default import held every name.
    if (node.specifiers.length === 1) editor.insert(node.specifiers[0].start, '* as ')
    return editor.note(
      node,
      "Import Prisma's names one by one, and use `prisma` from @app/core/server as the client.",
    )
  }
  editor.remove(node)
  for (const clause of node.specifiers) {
    const name = importedName(clause)!
    const uses = editor.script.uses.get(clause.local.name) ?? []
    const made = uses
      .map((use) => editor.parent(use)!)
      .filter(({ type }) => type === 'NewExpression')
    // A second client would need its own driver, and would store passwords unhashed.
    for (const client of name === 'PrismaClient' ? made : []) {
      rewriteNewClient(editor, client)
    }
    const left = uses.filter(
      (use) => name !== 'PrismaClient' || !made.includes(editor.parent(use)!),
    )
    const isType = left.every((use) => isTypeUse(use, editor.script.parents))
    if (isType && (left.length === 0 || !isTypeScript(file))) continue
    if (name === 'PrismaPromise') {
      const namespace = editor.use({ file: layout.prisma }, 'Prisma', true)
      editor.declare(`type ${clause.local.name}<T> = ${namespace}.PrismaPromise<T>`)
      continue
    }
    const isEntity = name !== 'Prisma' && name !== 'PrismaClient'
    const module = isEntity ? { file: layout.entities } : isType ? { file: layout.prisma } : side
    editor.bind(module, name, clause.local.name, isType)
  }
}

function rewriteNewClient(editor: Editor, client: Node): void {
  const { project } = editor.conversion
  const isInSetup = project.spec.app.db?.prismaSetupFn?.file === editor.script.file
  const own = isInSetup && clientsOfPrismaSetup(project).find(({ start }) => start === client.start)
  if (!own) return editor.replace(client, editor.use('@app/core/server', 'prisma'))
  editor.replace(own, `${editor.use({ compat: 'prisma-setup.server' }, 'baseClient')}()`)
  const [options] = own.arguments
  if (!options) return
  const keys = propertiesOf(options).map(({ key }) => `\`${nameOf(key)}\``)
  editor.note(
    own,
    `The framework makes the Prisma client, so the options that this had (${keys.join(', ') || editor.source(options)}) do not apply. Its extensions do.`,
  )
}

/** What Prisma 7 no longer has. */
export function rewritePrismaCall(editor: Editor, node: Node): void {
  if (node.type === 'Property' && nameOf(node.key) === 'rejectOnNotFound') {
    editor.note(
      node,
      'Prisma 7 has no `rejectOnNotFound`. Call `findUniqueOrThrow` or `findFirstOrThrow`.',
    )
  } else if (node.type === 'TSTypeReference' && node.typeArguments) {
    // Until Wasp 0.14 brought Prisma 5, a delegate's type took the `rejectOnNotFound` settings.
    const isDelegate = /^Prisma\.\w+Delegate$/.test(editor.source(node.typeName))
    if (isDelegate && editor.conversion.project.version < 14) editor.replace(node.typeArguments, '')
  } else if (node.type === 'MemberExpression' && memberName(node) === 'toString') {
    const field = memberName(node.object) ?? nameOf(node.object) ?? ''
    const { blocks } = editor.conversion.project.schema
    if (!editor.onServer || !blocks.some((it) => fieldOf(it, field)?.type === 'Bytes')) return
    editor.note(
      node,
      `Prisma 7 gives \`${field}\` as a Uint8Array, whose \`toString\` lists its numbers. Put it in \`Buffer.from()\` first.`,
    )
  } else if (node.type === 'MemberExpression' && memberName(node) === 'target') {
    if (!editor.onServer || memberName(node.object) !== 'meta') return
    editor.note(
      node,
      "Prisma 7's errors have no `meta.target`. `meta.driverAdapterError.cause.constraint` has the `fields`, or the name of their `index`.",
    )
  } else if (memberName(node) === '$use') {
    editor.note(
      node,
      'Prisma 7 has no `$use`, so this throws. Use `$extends()` with a `query` extension.',
    )
  } else if (memberName(node) === 'validator' && editor.source(node) === 'Prisma.validator') {
    const made = callOf(editor, node)
    const call = callOf(editor, made)
    const [value, other] = call?.arguments ?? []
    if (!call || !value || other)
      return editor.note(node, 'Prisma 7 has no `validator`, so this throws. Use `satisfies`.')
    const [type] = made!.typeArguments?.params ?? []
    unwrap(editor, call, value, '(', type ? ` satisfies ${editor.source(type)})` : ')')
  }
}
