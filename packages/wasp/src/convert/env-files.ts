import type { Conversion } from '../emit/conversion.js'
import { socialMethods } from '../spec/spec.js'

const oneOrigin = 'pages and API share one origin'

/** Variables that must not carry over, and why. */
const retired = new Map([
  ['WASP_SERVER_URL', oneOrigin],
  ['REACT_APP_API_URL', oneOrigin],
  ['PORT', "this was the API's own port"],
  ['SKIP_EMAIL_VERIFICATION_IN_DEV', 'in development, open the link from /_app/mail'],
])

export const isEnvFile = (file: string): boolean => /^\.env(\.|$)/.test(file)

/** Changes only the lines that must change, so that every value stays as it was typed. */
export function convertEnvFile({ notes }: Conversion, file: string, text: string): string {
  let openQuote: string | undefined
  return text
    .split('\n')
    .map((line, index) => {
      if (openQuote) {
        if (line.includes(openQuote)) openQuote = undefined
        return line
      }
      const [, name = '', value = ''] = /^\s*(?:export\s+)?(\w+)\s*=\s*(.*)/.exec(line) ?? []
      if (/^["'`]/.test(value) && !value.includes(value[0]!, 1)) openQuote = value[0]

      const isLocal = /\/\/(localhost|127\.0\.0\.1)\b/.test(value)
      const reason =
        name === 'WASP_WEB_CLIENT_URL' && isLocal
          ? 'APP_URL defaults to localhost'
          : retired.get(name)
      if (reason && !openQuote) return `# Not used (${reason}): ${line}`
      if (name === 'DATABASE_URL' && value && file === '.env.server') {
        const message =
          "This is still the Wasp app's database, and migrating it can stop that app from working. Back it up, or point this to a copy."
        notes.push({ file, line: index + 1, message })
      }
      return name === 'WASP_WEB_CLIENT_URL' ? line.replace(name, 'APP_URL') : line
    })
    .join('\n')
}

/** Modules often read a key as they load, so with no variables at all the app would not even build. */
export function startEnvFiles(conversion: Conversion, output: Map<string, unknown>): void {
  const { project, notes } = conversion
  for (const [file, examples] of [
    ['.env.server', /^\.?env(\.server)?[.-](example|sample)$/],
    ['.env.client', /^\.?env\.client[.-](example|sample)$/],
  ] as const) {
    const example = project.files.list.findLast((it) => examples.test(it))
    const text = example && project.files.text(example)
    if (!text || output.has(file)) continue
    // Left unset, the database is the built-in one, and a social login stays off.
    const social = socialMethods.join('|').toUpperCase()
    const unset = new RegExp(`^(?=(DATABASE_URL|(${social})_CLIENT_(ID|SECRET))\\b)`, 'gm')
    output.set(file, convertEnvFile(conversion, file, text.replace(unset, '# ')))
    notes.push({ file, line: 1, message: `This is a copy of ${example}. Put in the real values.` })
  }
}
