import type { Node } from 'oxc-parser'
import { isOptionalProvider } from '../emit/social.js'
import { isTypeUse } from '../script/references.js'
import { isTypeScript, memberName } from '../script/syntax-tree.js'
import {
  omitsArgument,
  rewriteCall,
  rewriteCrudUse,
  rewriteServerCall,
  rewriteSpareArgument,
} from './calls.js'
import type { Editor } from './editor.js'
import { aliasHandlerType, rewriteHandlerType } from './handler-types.js'
import { rewriteJobUse } from './job-calls.js'
import { crudHandlerType, type Target } from './targets.js'

export interface Binding {
  /** What the file calls the import. */
  local: string
  isType: boolean
  at: Node
  isExported?: boolean
}

/** Makes every use of an imported name mean its target. */
export function bindTarget(editor: Editor, target: Target, binding: Binding): void {
  const { local, isType, at } = binding
  const uses = editor.script.uses.get(local) ?? []
  // An export needs a name; anywhere else, the target can be written out.
  const needsName =
    binding.isExported === true ||
    uses.some((use) => editor.parent(use)!.type === 'ExportSpecifier')

  switch (target.kind) {
    case 'export':
    case 'server-operation':
    case 'job': {
      // JavaScript has no `import type`, and can only have named a type in its comments.
      if (target.isType && !isTypeScript(editor.script.file)) return
      editor.bind(target.module, target.name, local, isType || target.isType)
      const rewrite = {
        export: rewriteCall,
        'server-operation': rewriteServerCall,
        job: rewriteJobUse,
      }
      for (const use of uses) rewrite[target.kind](editor, use, target.name)
      return
    }
    case 'handler-type':
      if (needsName) return aliasHandlerType(editor, target, local)
      for (const use of uses) rewriteHandlerType(editor, target, use)
      return
    case 'crud-types':
      for (const qualified of uses.map((use) => editor.parent(use)!)) {
        const name = qualified.type === 'TSQualifiedName' ? qualified.right.name : ''
        const type = crudHandlerType(name, target.entity)
        if (type) rewriteHandlerType(editor, type, qualified)
      }
      return
    case 'operation':
    case 'crud':
      if (uses.some((use) => omitsArgument(editor, use)))
        editor.conversion.calledBare.add(target.name)
      if (needsName) return editor.declare(`const ${local} = ${expressionOf(editor, target, at)}`)
      for (const use of uses) {
        const expression = expressionOf(editor, target, use)
        if (target.kind === 'crud' && rewriteCrudUse(editor, use, expression)) continue
        const parent = editor.parent(use)!
        replaceUse(editor, use, expression)
        rewriteSpareArgument(editor, use, target.name)
        if (memberName(parent) === 'queryCacheKey') {
          const key = `${editor.use('@app/operations', 'queryOptions')}(${expression}).queryKey.slice(0, 1)`
          editor.replace(parent, key)
        }
      }
      return
    case 'social':
      return bindSocial(editor, target, binding, uses, needsName)
    case 'missing': {
      const first = uses[0] ?? (needsName ? at : undefined)
      if (!first) return
      if (!isType && !uses.every((use) => isTypeUse(use, editor.script.parents))) {
        return editor.declare(`const ${local} = ${expressionOf(editor, target, first)}`)
      }
      editor.note(first, `Wasp's type \`${target.name}\` has no counterpart, and is now \`any\`.`)
      const any = editor.use({ compat: 'not-converted' }, 'Unconverted', true)
      const isGeneric = uses.some(
        (use) =>
          'typeArguments' in editor.parent(use)! &&
          editor.source(editor.parent(use)!).includes('<'),
      )
      editor.declare(
        `type ${local}${isGeneric ? '<_A = unknown, _B = unknown, _C = unknown>' : ''} = ${any}`,
      )
    }
  }
}

function replaceUse(editor: Editor, use: Node, expression: string): void {
  const parent = editor.parent(use)!
  const isShorthand = parent.type === 'Property' && parent.shorthand
  editor.replace(use, isShorthand ? `${editor.source(use)}: ${expression}` : expression)
}

/** Wasp had a button and a URL for each provider. Ours take the provider's name. */
function bindSocial(
  editor: Editor,
  target: Target & { kind: 'social' },
  { local, at }: Binding,
  uses: readonly Node[],
  needsName: boolean,
): void {
  const isTag = (use: Node) => /^JSX(Opening|Closing)Element$/.test(editor.parent(use)!.type)
  if (needsName || (target.part === 'button' && !uses.every(isTag))) {
    return editor.declare(`const ${local} = ${expressionOf(editor, target, at)}`)
  }
  editor.release(local)
  for (const use of uses) {
    if (target.part === 'url') replaceUse(editor, use, expressionOf(editor, target, use))
    else {
      const isOpening = editor.parent(use)!.type === 'JSXOpeningElement'
      const tag = socialName(editor, target)
      editor.replace(use, isOpening ? `${tag} provider="${target.provider}"` : tag)
    }
  }
}

function socialName(editor: Editor, { provider, part }: Target & { kind: 'social' }): string {
  const [module, name] =
    part === 'url' ? ['@app/auth', 'signInUrl'] : ['@app/auth/ui', 'SignInButton']
  const mayBeOff = isOptionalProvider(editor.conversion, provider)
  return editor.use(mayBeOff ? { compat: 'optional-login' } : module, name)
}

/** The target as an expression, or as the name of a type. */
export function expressionOf(editor: Editor, target: Target, at: Node): string {
  switch (target.kind) {
    case 'export':
    case 'server-operation':
    case 'job':
      return editor.use(target.module, target.name, target.isType)
    case 'operation':
    case 'crud':
      return `${editor.use('@app/operations', 'operations')}.${target.name}`
    case 'social': {
      const provider = editor.quote(target.provider)
      if (target.part === 'url') return `${socialName(editor, target)}(${provider})`
      return `() => ${socialName(editor, target)}({ provider: ${provider} })`
    }
    case 'missing': {
      editor.note(
        at,
        `${target.owner ?? 'Wasp'}'s \`${target.name}\` has no counterpart, and throws when called. ${target.advice}`,
      )
      const stand = editor.use({ compat: 'not-converted' }, 'notConverted')
      return `${stand}(${editor.quote(target.name)})`
    }
    default:
      editor.note(at, 'This type could not be converted, and is now `any`.')
      return editor.use({ compat: 'not-converted' }, 'Unconverted', true)
  }
}
