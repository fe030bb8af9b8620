import { checkOptions, type Rule } from '@app/operations/adapter'

const MAX_KEY_BYTES = 1000
const MAX_PART_BYTES = 255
const MAX_PARTS = 32
const WEEK_SECONDS = 604_800

/** Keys follow one rule on every provider, so that an app can move between them. */
export function checkKey(key: string): string {
  const fault = typeof key === 'string' ? faultOf(key) : 'is not a string'
  if (!fault) return key
  const shown = JSON.stringify(String(key).slice(0, 100))
  throw new TypeError(
    `The storage key ${shown} ${fault}. Make keys yourself, as in \`files/\${crypto.randomUUID()}\`, and keep the user's file name in the database.`,
  )
}

/** A prefix is the beginning of a key. */
export function checkPrefix(prefix: string): string {
  if (typeof prefix === 'string' && !faultOf(`${prefix}x`)) return prefix
  throw new TypeError(
    `No storage key can begin with ${JSON.stringify(String(prefix).slice(0, 100))}.`,
  )
}

function faultOf(key: string): string | undefined {
  if (Buffer.byteLength(key) > MAX_KEY_BYTES) return `is longer than ${MAX_KEY_BYTES} bytes`
  if (/[\\\p{Cc}\p{Cs}\uFFFE\uFFFF]/u.test(key)) return 'has a backslash or a control character'
  const parts = key.split('/')
  if (parts.length > MAX_PARTS) return `has more than ${MAX_PARTS} parts`
  if (parts.some((part) => /^\.{0,2}$/.test(part))) return 'has a part that is empty, `.` or `..`'
  const isLong = parts.some((part) => Buffer.byteLength(part) > MAX_PART_BYTES)
  return isLong ? `has a part of more than ${MAX_PART_BYTES} bytes` : undefined
}

const isCount = (value: unknown): value is number =>
  Number.isSafeInteger(value) && Number(value) >= 0

/** It goes into a header. With a comma, browsers would go by what follows the comma. */
export const isMediaType = (value: unknown): value is string =>
  typeof value === 'string' &&
  value.length <= 255 &&
  /^[\w.+-]+\/[\w.+-]+(; ?[\w.+-]+=[\w.+-]+)*$/.test(value)

const type: Rule = { test: isMediaType, expected: "a media type, such as 'image/png'" }
const expiresInSeconds: Rule = {
  test: (value) => isCount(value) && value > 0 && value <= WEEK_SECONDS,
  expected: `a whole number from 1 to ${WEEK_SECONDS}, which is a week`,
}
const text: Rule = {
  test: (value) => typeof value === 'string' && value !== '',
  expected: 'a text',
}

const rules = {
  createStorage: {
    provider: {
      test: (value) => typeof Object(value).put === 'function',
      expected: 'a provider. Call the function, as in `provider: s3()`',
    },
  },
  mount: {
    appUrl: { test: (value) => URL.canParse(String(value)), expected: 'a URL', required: true },
    secret: {
      test: (value) => typeof value === 'string' && value.length >= 32,
      expected: 'a random text of at least 32 characters',
      required: true,
    },
  },
  put: { type },
  get: {
    range: {
      test(value) {
        const { start, end = start } = Object(value) as Record<string, unknown>
        return isCount(start) && isCount(end) && start <= end
      },
      expected: '{ start, end }, whole numbers from 0 with `start` not past `end`',
    },
  },
  downloadUrl: {
    expiresInSeconds,
    name: text,
    inline: { test: (value) => typeof value === 'boolean', expected: 'true or false' },
  },
  uploadUrl: {
    expiresInSeconds,
    size: { test: isCount, expected: 'a whole number of bytes', required: true },
    type: { ...type, required: true },
  },
  disk: { dir: text },
  s3: {
    bucket: text,
    region: text,
    endpoint: text,
    accessKeyId: text,
    secretAccessKey: text,
    sessionToken: text,
  },
} satisfies Record<string, Record<string, Rule>>

/** Throws if the options given to the function of this name have a mistake. */
export function checkOptionsOf<Options extends object>(
  name: keyof typeof rules,
  options: Options,
): Options {
  const problems = checkOptions(`${name}()`, Object(options) as object, rules[name])
  if (problems.length === 0) return options
  throw new TypeError(problems.map(({ message, fix }) => `${message} ${fix}`).join('\n'))
}
