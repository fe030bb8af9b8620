import { join } from 'node:path'
import { unescape } from 'node:querystring'
import { parseSync, Visitor, type ESTree } from 'vite'

/** A place where a module depends on where it lies. */
export interface Reference {
  /**
   * - `url`: `new URL('./a.txt', import.meta.url)`
   * - `path`: `join(import.meta.dirname, 'a.txt')`
   * - `module`: a string that Node will resolve, in `require`, `resolve` or a `target` option
   * - `location`: any other use of the module's own place
   */
  kind: 'url' | 'path' | 'module' | 'location'
  /** The relative path or the specifier. */
  text: string
  start: number
  end: number
  /** It is given straight to a function that reads files, so it is not a script to run. */
  isRead?: boolean
}

type Node = ESTree.Node

export function findReferences(id: string, code: string): Reference[] {
  const found: Reference[] = []
  const understood = new Set<Node>()
  const reads: Node[] = []
  const note = (kind: Reference['kind'], { start, end }: Node, text = '') =>
    found.push({
      kind,
      text,
      start,
      end,
      isRead: reads.some((it) => it.start <= start && end <= it.end),
    })
  const sourceOf = (node?: Node) => (node ? code.slice(node.start, node.end) : '')

  function noteModules(node?: Node): void {
    if (node?.type === 'ConditionalExpression')
      [node.consequent, node.alternate].forEach(noteModules)
    const text = textOf(node)
    if (node && text) note('module', node, text)
  }

  // A node is visited before its children, which are by then marked as understood.
  new Visitor({
    NewExpression(node) {
      const [first, base] = node.arguments
      const text = textOf(first)
      if (sourceOf(node.callee) !== 'URL' || sourceOf(base) !== 'import.meta.url') return
      if (!base || text === undefined) return
      understood.add(base)
      note('url', node, unescape(text))
    },
    CallExpression(node) {
      const callee = sourceOf(node.callee)
      const [first, ...rest] = node.arguments
      if (!first) return
      const parts = rest.map(textOf)
      if (/\b(?:readFile(?:Sync)?|createReadStream|sendFile|download)$/.test(callee)) {
        reads.push(first)
      } else if (/\bcreateRequire$/.test(callee)) {
        understood.add(first)
      } else if (
        /^(?:require|createRequire\(.*\))(?:\.resolve)?$|^import\.meta\.resolve$/.test(callee)
      ) {
        if (callee !== 'require' || code.includes('createRequire')) noteModules(first)
      } else if (/\b(?:join|resolve)$/.test(callee) && sourceOf(first) === 'import.meta.dirname') {
        if (!parts.every((part) => part !== undefined)) return
        understood.add(first)
        note('path', node, join('.', ...parts))
      }
    },
    Property(node) {
      if (/^['"]?target['"]?$/.test(sourceOf(node.key))) noteModules(node.value)
    },
    MemberExpression(node) {
      if (node.object.type !== 'MetaProperty' || understood.has(node)) return
      if (/^(?:url|dirname|filename)$/.test(sourceOf(node.property))) note('location', node)
    },
    Identifier(node) {
      const isDeclared = () => new RegExp(String.raw`\b${node.name}\s*=`).test(code)
      if (/^__(?:dir|file)name$/.test(node.name) && !isDeclared()) note('location', node)
    },
  }).visit(parseSync(id, code).program)
  return found
}

/** The value of a string that is written out in full. */
export function textOf(node?: Node): string | undefined {
  if (node?.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined
  const isPlain = node?.type === 'TemplateLiteral' && node.expressions.length === 0
  return isPlain ? (node.quasis[0]?.value.cooked ?? undefined) : undefined
}
