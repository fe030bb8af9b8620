// Where an operation relies on how Wasp carried its argument or its result.
import type { Node } from 'oxc-parser'
import { fieldsOf, modelsOf } from '../database/psl.js'
import type { WaspProject } from '../project/read-project.js'
import { nameOf } from '../project/syntax-tree.js'
import type { Imported } from '../spec/shape.js'

/** Whether a handler may read its first parameter. One that cannot be found may. */
export function readsArgument({ files }: WaspProject, { file, exportName }: Imported): boolean {
  const script = files.script(file)
  const isHandler = ([node, parent]: [Node, Node]) => {
    if (!/^(ArrowFunctionExpression|Function(Declaration|Expression))$/.test(node.type))
      return false
    if (parent.type === 'ExportDefaultDeclaration') return exportName === 'default'
    const named = parent.type === 'VariableDeclarator' ? parent : node
    return 'id' in named && nameOf(named.id) === exportName
  }
  const [handler] = [...(script?.parents ?? [])].find(isHandler) ?? []
  if (!handler || !('params' in handler)) return true
  const [first] = handler.params
  if (first?.type !== 'Identifier') return first !== undefined && first.type !== 'AssignmentPattern'
  return script!.text
    .slice(first.end, handler.end)
    .split(/[^\w$]+/)
    .includes(first.name)
}

/**
 * Until 0.10, results were plain JSON. Passing a date on, as in `new Date(task.dueAt)`, works either
 * way. Any other use, such as showing it, needs the text.
 */
export function needsDatesAsText({ version, schema, files, inBrowser }: WaspProject): boolean {
  if (version >= 10) return false
  const dates = modelsOf(schema.blocks)
    .flatMap(fieldsOf)
    .filter(({ type }) => type === 'DateTime')
    .map(({ name }) => name)
  return files.list.filter(inBrowser).some((file) =>
    [...(files.script(file)?.parents ?? [])].some(([node, parent]) => {
      if (node.type === 'Property')
        return parent.type === 'ObjectPattern' && dates.includes(nameOf(node.key) ?? '')
      if (node.type !== 'MemberExpression' || !dates.includes(nameOf(node.property) ?? ''))
        return false
      return !('arguments' in parent && parent.arguments.includes(node))
    }),
  )
}
