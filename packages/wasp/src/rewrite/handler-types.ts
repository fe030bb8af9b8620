import type { Node } from 'oxc-parser'
import type { Editor } from './editor.js'
import type { Target } from './targets.js'

type HandlerType = Target & { kind: 'handler-type' }

const types = {
  query: ['@app/operations/server', 'QueryFn'],
  action: ['@app/operations/server', 'ActionFn'],
  job: ['@app/jobs', 'JobFn'],
} as const

/** `GetTasks<In, Out>` becomes `QueryFn<In, Out, 'Task'>`. `name` is the `GetTasks`. */
export function rewriteHandlerType(editor: Editor, target: HandlerType, name: Node): void {
  const reference = editor.parent(name)
  const list = reference && 'typeArguments' in reference ? reference.typeArguments : undefined
  const given = list?.params ?? []
  const entities = entitiesOf(editor, target)

  if (target.of === 'api') {
    // In express 5's own types, a param may be a list.
    const isPlain = given.length === 0 && !/\bparams\b/.test(editor.script.text)
    const type = isPlain
      ? editor.use('@app/core/server', 'ApiFn', true)
      : editor.use({ compat: 'types' }, 'ApiHandler', true)
    const first = entities ?? (isPlain ? undefined : 'never')
    editor.replace(name, list || !first ? type : `${type}<${first}>`)
    if (given[0]) editor.insert(given[0].start, `${first}, `)
    return
  }

  // Where Wasp's type was left open, so is ours. `satisfies` keeps the handler's own result.
  const isChecked = reference && editor.parent(reference)?.type === 'TSSatisfiesExpression'
  const open = ['any', isChecked ? 'unknown' : 'any'].slice(given.length)
  const added = [...open, ...(entities ? [entities] : [])].join(', ')
  const type = editor.use(types[target.of][0], types[target.of][1], true)
  editor.replace(name, list ? type : `${type}<${added}>`)
  if (given[0]?.type === 'TSNeverKeyword') editor.replace(given[0], 'void')
  // Wasp let a caller leave out an input that is empty anyway.
  else if (given[0] && /^(\{\s*\}|Record<string, never>)$/.test(editor.source(given[0]))) {
    editor.insert(given[0].end, ' | void')
  }
  if (given.length > 0 && added) editor.insert(given.at(-1)!.end, `, ${added}`)
}

/** Declares the old name, for a file that exports it. */
export function aliasHandlerType(editor: Editor, target: HandlerType, local: string): void {
  const entities = entitiesOf(editor, target)
  if (target.of === 'api') {
    const type = editor.use('@app/core/server', 'ApiFn', true)
    return editor.declare(`type ${local} = ${type}${entities ? `<${entities}>` : ''}`)
  }
  const type = editor.use(types[target.of][0], types[target.of][1], true)
  editor.declare(
    `type ${local}<In = any, Out = any> = ${type}<In, Out${entities ? `, ${entities}` : ''}>`,
  )
}

function entitiesOf(editor: Editor, { entities }: HandlerType): string | undefined {
  return entities.length > 0 ? [...new Set(entities)].map(editor.quote).join(' | ') : undefined
}
