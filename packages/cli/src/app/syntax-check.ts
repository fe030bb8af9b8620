import { parseSync, type Plugin } from 'vite'

/**
 * Vite compiles TypeScript, and says where that fails. Plain JavaScript first meets parsers that give
 * a wrong line or path, and quote the code in a message that the browser would be shown.
 */
export const syntaxCheck: Plugin = {
  name: 'app:syntax-check',
  enforce: 'post',
  transform: {
    filter: { id: { include: /\.m?js$/, exclude: /\/node_modules\// } },
    handler(code, id) {
      const [fault] = parseSync(id, code, { sourceType: 'module', showSemanticErrors: true }).errors
      if (!fault) return
      const hint = fault.message.includes('JSX') ? '. Give the file the extension .jsx.' : ''
      this.error(fault.message + hint, fault.labels[0]?.start)
    },
  },
}
