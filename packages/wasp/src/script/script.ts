import type { Comment, Node, ParseResult, Program } from 'oxc-parser'
import { findReferences, isTypeUse, type References } from './references.js'
import { isTypeScript, nameOf, parentsOf, parseScript, type NodeOf } from './syntax-tree.js'

/** A place where a script names another module. */
export interface Request {
  specifier: string
  /** The string literal. */
  literal: Node
  /** The declaration or call around it. */
  node: Node
  /** False when compiling erases it. */
  runs: boolean
}

/** One of the user's JavaScript or TypeScript files, parsed. */
export interface Script extends References {
  file: string
  text: string
  program: Program
  comments: Comment[]
  parents: Map<Node, Node>
  requests: Request[]
  /** The names of the values that it exports itself, or undefined when they cannot be known. */
  exports: string[] | undefined
  hasJsx: boolean
  /** Set when the file could not be parsed at all. */
  error?: { message: string; start: number }
}

export function readScript(file: string, text: string): Script {
  const parsed = parseScript(file, text)
  const { program, comments, errors } = parsed
  const parents = parentsOf(program)
  const references = findReferences(parents)
  const nodes = [...parents.keys()]
  const [first] = program.body.length === 0 ? errors : []

  function runs(node: NodeOf<'ImportDeclaration'>): boolean {
    if (node.importKind === 'type') return false
    if (!isTypeScript(file) || node.specifiers.length === 0) return true
    return node.specifiers.some(({ local }) =>
      references.uses.get(local.name)?.some((use) => !isTypeUse(use, parents)),
    )
  }

  const requests = nodes.flatMap((node): Request[] => {
    const literal = requestOf(node)
    if (literal?.type !== 'Literal' || typeof literal.value !== 'string') return []
    const erased =
      node.type === 'TSImportType' || ('exportKind' in node && node.exportKind === 'type')
    const specifier = literal.value
    return [
      { specifier, literal, node, runs: node.type === 'ImportDeclaration' ? runs(node) : !erased },
    ]
  })

  return {
    file,
    text,
    program,
    comments,
    parents,
    ...references,
    requests,
    exports: first ? undefined : exportsOf(parsed, references),
    hasJsx: nodes.some(({ type }) => type === 'JSXElement' || type === 'JSXFragment'),
    ...(first && { error: { message: first.message, start: first.labels[0]?.start ?? 0 } }),
  }
}

function requestOf(node: Node): Node | null | undefined {
  if (node.type === 'CallExpression') {
    return nameOf(node.callee) === 'require' ? node.arguments[0] : undefined
  }
  return 'source' in node ? (node.source as Node | null) : undefined
}

function exportsOf({ module }: ParseResult, { uses }: References): string[] | undefined {
  const isCommonJs =
    module.staticExports.length === 0 && (uses.has('module') || uses.has('exports'))
  if (isCommonJs) return undefined
  return module.staticExports
    .flatMap(({ entries }) => entries)
    .filter(({ isType, exportName }) => !isType && String(exportName.kind) !== 'None')
    .map(({ exportName }) => exportName.name ?? 'default')
}
