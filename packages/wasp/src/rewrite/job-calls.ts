import type { Node } from 'oxc-parser'
import { memberName, nameOf, propertiesOf } from '../script/syntax-tree.js'
import type { Editor } from './editor.js'
import { callOf, removeItem } from './nodes.js'

/** `job.submit(args)` and `job.delay(when).submit(args)` are as they were. Their extras are not. */
export function rewriteJobUse(editor: Editor, use: Node): void {
  let member = editor.parent(use)
  const delay = memberName(member) === 'delay' ? callOf(editor, member) : undefined
  if (delay) {
    const [when] = delay.arguments
    if (when?.type === 'Literal' && /^\d+\D*$|^\D/.test(nameOf(when) ?? '')) {
      editor.note(when, '`delay` takes seconds as a number, a Date, or an ISO date.')
    }
    member = editor.parent(delay)
  }
  const submit = memberName(member) === 'submit' ? callOf(editor, member) : undefined
  if (!submit) return

  const [args, options] = submit.arguments
  if (args && options) rewriteSubmitOptions(editor, args, options)
  const awaited = editor.parent(submit)
  const holder = awaited?.type === 'AwaitExpression' ? editor.parent(awaited) : undefined
  if (holder?.type !== 'VariableDeclarator') return
  for (const property of holder.id.type === 'ObjectPattern' ? holder.id.properties : []) {
    if (property.type !== 'Property' || nameOf(property.key) !== 'jobId') continue
    editor.replace(property.key, property.shorthand ? 'id: jobId' : 'id')
  }
  if (holder.id.type === 'Identifier') rewriteSubmitted(editor, holder.id.name)
}

function rewriteSubmitOptions(editor: Editor, args: Node, options: Node): void {
  const commentOut = (node: Node) => `/* ${editor.source(node).replaceAll('*/', '* /')} */`
  const known = propertiesOf(options)
  if (options.type !== 'ObjectExpression' || known.length < options.properties.length) {
    editor.note(
      options,
      "`submit` takes `{ priority, key }`, and no other of pg-boss's options, so these are commented out.",
    )
    return editor.replace({ start: args.end, end: options.end }, ` ${commentOut(options)}`)
  }
  for (const property of known) {
    const name = nameOf(property.key)
    if (name === 'singletonKey')
      editor.replace(property.key, property.shorthand ? `key: ${name}` : 'key')
    else if (name !== 'priority') {
      editor.note(
        property,
        `\`submit\` has no option \`${name}\`, so it is commented out. Set \`retry\` or \`timeoutSeconds\` on the job, or use \`delay\`.`,
      )
      editor.insert(property.start, `${commentOut(property)} `)
      removeItem(editor, property)
    }
  }
}

function rewriteSubmitted(editor: Editor, variable: string): void {
  for (const [node, parent] of editor.script.parents) {
    if (node.type !== 'MemberExpression' || nameOf(node.object) !== variable) continue
    const name = memberName(node)
    if (name === 'jobId') editor.replace(node.property, 'id')
    else if (name === 'pgBoss' && memberName(parent) === 'cancel') editor.replace(node, variable)
    else if (name === 'pgBoss' && memberName(parent) === 'details') {
      editor.replace(parent, `${variable}.status`)
      editor.note(
        node,
        "`status()` stands for pg-boss's `details()`, and has other fields: `state`, `result`, `error`.",
      )
    } else if (
      name === 'pgBoss' ||
      name === 'job' ||
      name === 'jobName' ||
      name === 'executorName'
    ) {
      editor.note(
        node,
        `A submitted job has \`id\`, \`cancel()\` and \`status()\`, and no \`${name}\`.`,
      )
    }
  }
}
