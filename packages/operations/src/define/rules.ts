import {
  aBoolean,
  aCountOf,
  aFunction,
  aListOf,
  anObject,
  aSchema,
  aString,
  aWholeNumber,
  required,
  type Rule,
} from '@app/kit'
import type { Kind } from '../definition.js'
import { isMiddleware } from '../pipeline/middleware.js'

type Rules = Record<string, Rule>

const entities = aListOf("model names, such as ['Task']")

export const aUse: Rule = {
  expected: 'a list of middleware',
  test: Array.isArray,
  each: required({ expected: 'a value that middleware() returned', test: isMiddleware }),
}

/** The checks that the parts of a crud take too. */
export const GUARD_RULES: Rules = {
  authRequired: aBoolean,
  rateLimit: anObject({
    limit: required(aCountOf('calls')),
    windowSeconds: required(aCountOf('seconds')),
  }),
  use: aUse,
  authorize: aFunction,
  // A longer timer would fire at once.
  timeout: {
    ...aWholeNumber(1, 2 ** 31 - 1),
    expected: 'a whole number of milliseconds, under 24 days',
  },
}

export const MIDDLEWARE_RULES: Rules = {
  name: aString,
  entities,
  authRequired: aBoolean,
  use: aUse,
  handler: required(aFunction),
}

const common: Rules = {
  entities,
  input: aSchema,
  output: aSchema,
  auth: aBoolean,
  ...GUARD_RULES,
  handler: required(aFunction),
}

const files = anObject({
  // Node keeps the size of a Blob on disk in 32 bits.
  maxBytes: required({
    ...aWholeNumber(1, 2 ** 32 - 1),
    expected: 'a whole number of bytes, under 4 GiB. Send larger files straight to storage',
  }),
  maxCount: aCountOf('files'),
})

function aRoute(methods: string[], note = ''): Rule {
  return anObject({
    method: required({
      expected: `one of ${methods.join(', ')}${note}`,
      test: (value) => methods.includes(value as string),
    }),
    path: required({
      expected: "a path such as '/api/tasks/:id', with no wildcard, query string or final slash",
      test: (value) => typeof value === 'string' && /^(\/([\w.~-]+|:[A-Za-z_]\w*))+$/.test(value),
    }),
    status: {
      expected: '200, 201 or 202',
      test: (value) => [200, 201, 202].includes(value as number),
    },
    scopes: aListOf('scopes'),
    summary: aString,
    description: aString,
    tags: aListOf('tags'),
  })
}

const WRITING = ['POST', 'PUT', 'PATCH', 'DELETE']
const ONLY_QUERIES = '. Only a query may be a GET, which any link can trigger'

export const OPERATION_RULES: Record<Kind, Rules> = {
  query: { ...common, http: aRoute(['GET', 'POST']) },
  action: { ...common, files, http: aRoute(WRITING, ONLY_QUERIES) },
  stream: { ...common, files, http: aRoute(['POST'], ONLY_QUERIES) },
}
