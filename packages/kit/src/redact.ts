const secretName =
  /pass(word|wd|phrase)|secret|token|authorization|cookie|session_?id|(api|private|access)[_-]?key|_key$/i
const urlPassword = /(\b[a-z][a-z\d+.-]{0,20}:\/\/[^\s:/@]{0,200}:)[^\s@/]{1,200}@/gi
const hidden = '[redacted]'
const maxDepth = 5

/** Gives a function that copies a log entry as plain JSON data, without its secrets. */
export function createRedactor(
  env: Readonly<Record<string, string | undefined>>,
): (value: unknown) => unknown {
  const secrets = Object.entries(env)
    .filter(([name]) => secretName.test(name))
    // A rotated secret is a list, whose parts are used one by one.
    .flatMap(([, value = '']) => [value, ...value.split(',').map((part) => part.trim())])
    .filter((value, index, all) => value.length >= 8 && all.indexOf(value) === index)

  const redactText = (text: string): string =>
    secrets
      .reduce((result, secret) => result.replaceAll(secret, hidden), text)
      .replace(urlPassword, `$1${hidden}@`)

  function redact(value: unknown, depth: number): unknown {
    if (typeof value === 'string') return redactText(value)
    if (typeof value === 'bigint') return String(value)
    if (typeof value !== 'object' || value === null || value instanceof Date) return value
    if (depth === maxDepth) return '[too deep]'
    if (Array.isArray(value)) return value.map((item) => redact(item, depth + 1))
    return Object.fromEntries(
      Object.entries(value instanceof Error ? errorFields(value) : value).map(([key, item]) => [
        key,
        secretName.test(key) ? hidden : redact(item, depth + 1),
      ]),
    )
  }

  return (value) => redact(value, 0)
}

/** Only these: an HTTP client's error also carries its request, with the credentials. */
function errorFields(error: Error & { code?: unknown }): object {
  const { name, code, cause } = error
  // Prisma prints the arguments of a refused call, and gives the reason on the last line.
  const message =
    name === 'PrismaClientValidationError'
      ? error.message.trim().split('\n').at(-1)!
      : error.message
  return { name, message, code, stack: error.stack?.replace(error.message, () => message), cause }
}
