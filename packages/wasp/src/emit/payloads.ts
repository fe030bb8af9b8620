// Where an operation relies on how Wasp carried its argument, its context or its result.
import type { Node } from 'oxc-parser'
import { fieldsOf, modelsOf } from '../schema/psl.js'
import { reachedFrom } from '../project/graph.js'
import type { WaspProject } from '../project/read-project.js'
import type { Script } from '../script/script.js'
import { waspPathOf } from '../script/specifier.js'
import { isFunction, nameOf, parentsOf, type NodeOf } from '../script/syntax-tree.js'
import type { Imported } from '../spec/shape.js'

export function findHandler({ files }: WaspProject, { file, exportName }: Imported) {
  const script = files.script(file)
  const isHandler = ([node, parent]: [Node, Node]) => {
    if (!isFunction(node)) return false
    // As in `const getTasks = (() => ...) satisfies GetTasks`.
    while (/^(Parenthesized|TSSatisfies|TSAs)Expression$/.test(parent.type))
      parent = script!.parents.get(parent)!
    if (parent.type === 'ExportDefaultDeclaration') return exportName === 'default'
    const named = parent.type === 'VariableDeclarator' ? parent : node
    return 'id' in named && nameOf(named.id) === exportName
  }
  const [handler] = [...(script?.parents ?? [])].find(isHandler) ?? []
  return handler && 'params' in handler && 'body' in handler ? handler : undefined
}

/** The type of Wasp's that a handler is declared with, or `satisfies`: `GetTasks<In, Out>`. */
export function handlerTypeOf(
  project: WaspProject,
  fn: Imported,
): NodeOf<'TSTypeReference'> | undefined {
  const script = project.files.script(fn.file)
  let node: Node | undefined = findHandler(project, fn)
  let type: Node | undefined
  while (node && !type && (node = script!.parents.get(node))) {
    if (node.type === 'TSSatisfiesExpression') type = node.typeAnnotation
    else if (node.type === 'VariableDeclarator') type = node.id.typeAnnotation?.typeAnnotation
  }
  if (type?.type !== 'TSTypeReference') return undefined
  const name = script!.text.slice(type.typeName.start, type.typeName.end).split('.')[0]
  const isWasps = script!.requests.some(
    (it) =>
      waspPathOf(it.specifier) !== undefined &&
      it.node.type === 'ImportDeclaration' &&
      it.node.specifiers.some(({ local }) => local.name === name),
  )
  return isWasps ? type : undefined
}

/** Whether a handler may read its first parameter. One that cannot be found may. */
export function readsArgument(project: WaspProject, fn: Imported): boolean {
  const handler = findHandler(project, fn)
  if (!handler) return true
  const [first] = handler.params
  if (first?.type !== 'Identifier') return first !== undefined && first.type !== 'AssignmentPattern'
  return project.files
    .script(fn.file)!
    .text.slice(first.end, handler.end)
    .split(/[^\w$]+/)
    .includes(first.name)
}

/** Whether a handler describes its context with a type of its own, as all did before Wasp had any. */
export function typesOwnContext(project: WaspProject, fn: Imported): boolean {
  const context = findHandler(project, fn)?.params[1]
  const written = context && 'typeAnnotation' in context ? context.typeAnnotation : undefined
  return written?.type === 'TSTypeAnnotation' && written.typeAnnotation.type !== 'TSAnyKeyword'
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

/** The file of a function, and every script that it reaches by imports. */
export function scriptsBehind({ files }: WaspProject, fn: Imported): Script[] {
  return [...reachedFrom([fn.file], files)].flatMap((file) => files.script(file) ?? [])
}

export function readsRequestUser(project: WaspProject, fn: Imported): boolean {
  const pattern = /\b_?req(uest)?( as [^)]+\))?\??\.user\b|\buser\b[^{}]*\} = req(uest)?\b(?!\.)/
  return (
    !!project.spec.app.auth && scriptsBehind(project, fn).some(({ text }) => pattern.test(text))
  )
}

/** Where `prismaSetupFn` makes its client. None if it gets one from elsewhere, where ours cannot be put. */
export function clientsOfPrismaSetup(project: WaspProject): NodeOf<'NewExpression'>[] {
  const fn = project.spec.app.db?.prismaSetupFn
  const setUp = fn && findHandler(project, fn)
  return [...(setUp ? parentsOf(setUp).keys() : [])]
    .filter((node) => node.type === 'NewExpression')
    .filter(({ callee }) => nameOf(callee) === 'PrismaClient')
}
