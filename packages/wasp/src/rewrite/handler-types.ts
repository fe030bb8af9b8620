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
    const type =
      given.length > 0
        ? editor.use({ compat: 'types' }, 'ApiHandler', true)
        : editor.use('@app/core/server', 'ApiFn', true)
    editor.replace(name, list || !entities ? type : `${type}<${entities}>`)
    if (given[0]) editor.insert(given[0].start, `${entities ?? 'never'}, `)
    return
  }

  // Where Wasp's type was left open, so is ours. `satisfies` keeps the handler's own result.
  const isChecked = reference && editor.parent(reference)?.type === 'TSSatisfiesExpression'
  const open = ['any', isChecked ? 'unknown' : 'any'].slice(given.length)
  const added = [...open, ...(entities ? [entities] : [])].join(', ')
  const type = editor.use(types[target.of][0], types[target.of][1], true)
  editor.replace(name, list ? type : `${type}<${added}>`)
  if (given[0]?.type === 'TSNeverKeyword') editor.replace(given[0], 'void')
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
