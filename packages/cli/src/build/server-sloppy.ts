import { parseSync, Visitor, type Plugin } from 'vite'
import { packageOfFile } from '../project/packages.js'
import { withSlashes } from '../project/paths.js'
import type { FrameworkDirs } from './server-packages.js'
import { textOf } from './server-references.js'

/**
 * A bundle is an ES module, and so strict. CommonJS without "use strict" may rely on what that
 * forbids, such as `with` or an undeclared variable, so it is compiled at run time as Node does it.
 */
export function sloppyCommonJs(framework: FrameworkDirs): Plugin {
  return {
    name: 'app:sloppy-commonjs',
    enforce: 'pre',
    transform: {
      filter: { id: /[\\/]node_modules[\\/].*\.c?js$/ },
      handler(code, id) {
        const found = packageOfFile(id)
        if (!found || framework.used.has(found.dir)) return
        if (found.manifest.type === 'module' && id.endsWith('.js')) return
        const required = requiresIfSloppy(id, code)
        if (!required) return
        const filename = `node_modules/${withSlashes(id).split('/node_modules/').at(-1)}`
        return { code: wrap(code, filename, required), map: { mappings: '' } }
      },
    },
  }
}

function requiresIfSloppy(id: string, code: string): Set<string> | undefined {
  const { program, module, errors } = parseSync(id, code, { sourceType: 'commonjs' })
  // The bundler could not follow an `import()` inside the wrapped text.
  if (errors.length > 0 || module.hasModuleSyntax || module.dynamicImports.length > 0) return
  if (program.body.some((node) => 'directive' in node && node.directive === 'use strict')) return

  const required = new Set<string>()
  new Visitor({
    CallExpression({ callee, arguments: [first] }) {
      if (callee.type !== 'Identifier' || callee.name !== 'require') return
      const source = textOf(first)
      if (source) required.add(source)
    },
  }).visit(program)
  return required
}

/** Each `require` is spelled out for the bundler. In a `try`, a missing one fails only if it is reached. */
function wrap(code: string, filename: string, required: Set<string>): string {
  const quote = JSON.stringify
  const cases = [...required].map(
    (source) => `case ${quote(source)}: return require(${quote(source)})`,
  )
  return `function load(source) {
  try {
    switch (source) {
      ${cases.join('\n      ')}
    }
  } catch (error) {
    throw error
  }
  return require(source)
}
require("node:vm")
  .compileFunction(${quote(code.replace(/^\uFEFF?#!/, '//'))}, ["exports", "require", "module"], { filename: ${quote(filename)} })
  .call(module.exports, module.exports, load, module)
`
}
