import { EmailError } from '../email-error.js'

/**
 * Each setting from its option, or else from the environment variable that is its key. One error
 * names all that are missing. No error shows a value.
 */
export function requireSettings<Name extends string>(
  provider: string,
  options: Record<Name, string | undefined>,
): Record<Name, string> {
  const entries = Object.entries<string | undefined>(options).map(
    ([name, option]) => [name, (option || process.env[name] || '').trim()] as const,
  )
  const refuse = (names: typeof entries, problem: string) => {
    if (names.length === 0) return
    const list = names.map(([name]) => name).join(' and ')
    throw new EmailError(
      'misconfigured',
      `Sending mail through ${provider} needs ${list}${problem}.`,
    )
  }
  refuse(
    entries.filter(([, value]) => !value),
    '',
  )
  // fetch would quote such a key in its own error.
  refuse(
    entries.filter(([, value]) => /[^!-~]/.test(value)),
    ' in plain ASCII, without spaces',
  )
  return Object.fromEntries(entries) as Record<Name, string>
}

/** An API's base URL, without a trailing slash. */
export function baseUrl(setting: string, url: string): string {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url)) {
    throw new EmailError('misconfigured', `${setting} must be a URL that starts with https://.`)
  }
  return url.replace(/\/+$/, '')
}

/** Loads an optional peer dependency. */
export async function loadPeer<T>(name: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load()
  } catch (cause) {
    const message = `This mail provider needs the package ${name}. Run: npm install ${name}`
    throw new EmailError('misconfigured', message, { cause })
  }
}
