import { nearest, type Problem, type Schema } from '@app/operations/adapter'
import type { RealtimeConfig } from './types.js'

const isBoolean = (value: unknown): boolean => typeof value === 'boolean'

const rules: Record<keyof RealtimeConfig, [expected: string, test: (value: unknown) => boolean]> = {
  entities: ['a list of model names', Array.isArray],
  authRequired: ['true or false', isBoolean],
  autoConnect: ['true or false', isBoolean],
  setup: ['a function of (io, context)', (value) => typeof value === 'function'],
}

function suggest(name: string, known: readonly string[]): string {
  const match = nearest(name, known)
  return match ? `Did you mean \`${match}\`?` : `Use one of: ${known.join(', ')}.`
}

export function checkConfig(config: RealtimeConfig, schema: Schema): Problem[] {
  if (typeof config !== 'object' || config === null) {
    const fix = 'Write defineRealtime({ setup(io, context) { ... } }).'
    return [{ message: 'defineRealtime() takes an object of options.', fix }]
  }
  const problems: Problem[] = []
  for (const [key, value] of Object.entries(config)) {
    const rule = Object.hasOwn(rules, key) && rules[key as keyof RealtimeConfig]
    if (!rule) {
      const fix = suggest(key, Object.keys(rules))
      problems.push({ message: `defineRealtime() has an unknown option \`${key}\`.`, fix })
    } else if (value !== undefined && !rule[1](value)) {
      const fix = `It must be ${rule[0]}.`
      problems.push({ message: `defineRealtime() has an invalid \`${key}\`.`, fix })
    }
  }
  const models = schema.models.map((model) => model.name)
  for (const entity of Array.isArray(config.entities) ? config.entities.map(String) : []) {
    if (models.includes(entity)) continue
    problems.push({
      message: `defineRealtime() lists the entity \`${entity}\`, which is not a model in schema.prisma.`,
      fix: suggest(entity, models),
    })
  }
  return problems
}
