import MagicString from 'magic-string'
import type { Node } from 'oxc-parser'
import type { Script } from '../script/script.js'
import { nameOf, type NodeOf } from '../script/syntax-tree.js'
import { tracer } from './protocol.js'

/** Whether an import has `with { type: "ref" }`, and so names code without running it. */
export function isReference(node: Node): boolean {
  const attributes = 'attributes' in node ? (node.attributes as NodeOf<'ImportAttribute'>[]) : []
  return attributes.some(({ key, value }) => nameOf(key) === 'type' && nameOf(value) === 'ref')
}

/**
 * Turns reference imports into descriptors, and has the code report where it is and where each
 * object comes from. Every line stays where it was.
 */
export function instrument({ file, text, parents }: Script): string {
  const code = new MagicString(text)
  const placeOf = ({ start, end }: Node) => JSON.stringify({ file, start, end })
  function surround(node: Node, before: string, after: string): void {
    code.appendRight(node.start, before).prependLeft(node.end, after)
  }

  for (const [node, parent] of parents) {
    if (node.type === 'ImportDeclaration') {
      if (!isReference(node)) continue
      code.update(node.start, node.end, text.slice(node.start, node.end).replace(/[^\n]+/g, ' '))
      // At the top, since an import may be used above the line that it is on.
      for (const clause of node.specifiers) {
        const from = JSON.stringify(node.source.value)
        code.prepend(`const ${clause.local.name} = ${referenceOf(clause, from, placeOf(clause))};`)
      }
      continue
    }
    if (parent.type === 'Program') {
      code.appendRight(node.start, `;${tracer}.reach(${placeOf(node)});`)
    }
    if (/^((Do)?While|For(In|Of)?)Statement$/.test(parent.type) && 'body' in parent) {
      if (parent.body === node) surround(node, `{${tracer}.tick(${placeOf(parent)});`, '}')
    }
    const isPlainCall =
      node.type === 'CallExpression' && node.callee.type === 'Identifier' && !node.optional
    if (isPlainCall || node.type === 'ObjectExpression') {
      surround(node, `${tracer}.made(${placeOf(node)}, `, ')')
    }
  }
  return code.toString()
}

function referenceOf(
  clause: NodeOf<'ImportDeclaration'>['specifiers'][number],
  from: string,
  place: string,
): string {
  const local = JSON.stringify(clause.local.name)
  const made = (names: string) => `${tracer}.made(${place}, { ${names}, from: ${from} })`
  if (clause.type === 'ImportDefaultSpecifier') return made(`importDefault: ${local}`)
  if (clause.type === 'ImportSpecifier') {
    return made(`import: ${JSON.stringify(nameOf(clause.imported))}, alias: ${local}`)
  }
  // Wasp names `tasks.archive` "tasks_archive".
  const member = made(`import: String(key), alias: ${local} + '_' + String(key)`)
  return `new Proxy({}, { get: (_, key) => ${member} })`
}
