import { AppError, type Problem } from '@app/kit'
import type { Schema, SchemaField } from '@app/kit/server'
import { delegateName } from '../database/tables.js'

interface GeneratedClient {
  _globalOmit?: Record<string, Record<string, boolean | undefined> | undefined>
  _engineConfig?: { inlineSchema?: string; activeProvider?: string }
  _runtimeDataModel?: {
    models: Record<string, { fields: { name: string; kind: string; type: string }[] }>
  }
}

/**
 * The schema that a Prisma client was generated from. Its data model has the names and types; the
 * rest is read from each field's line in the text that it carries. Prisma has formatted that text,
 * so line numbers can be a little off for a file that is not formatted.
 */
export function schemaOfClient(client: GeneratedClient): Schema {
  const { inlineSchema, activeProvider } = client?._engineConfig ?? {}
  if (!inlineSchema || !client._runtimeDataModel) {
    throw new AppError(
      'The `db` given to mountAuth() is not a Prisma 7 client. Pass the result of `new PrismaClient({ adapter })`.',
    )
  }
  const words = inlineSchema.split('\n').map((line) =>
    line
      .replaceAll(/"(?:[^"\\]|\\.)*"|\/\/.*/g, '')
      .trim()
      .split(/[\s{]+/),
  )

  const models = Object.entries(client._runtimeDataModel.models).map(([model, { fields }]) => {
    const start = words.findIndex(([kind, name]) => /^(model|view)$/.test(kind!) && name === model)
    const describe = ({ name, kind, type }: (typeof fields)[number]): SchemaField => {
      const index = words.findIndex(([first], at) => at > start && first === name)
      const [, written = '', ...rest] = words[index] ?? []
      const has = (attribute: RegExp): boolean => attribute.test(rest.join(' '))
      return {
        name,
        type,
        kind: kind === 'object' ? 'relation' : kind === 'enum' ? 'enum' : 'scalar',
        isList: written.endsWith('[]'),
        isRequired: !written.endsWith('?'),
        isId: has(/@id\b/),
        isUnique: has(/@unique\b/),
        hasDefault: has(/@(default|updatedAt)\b/),
        line: index + 1,
      }
    }
    return { name: model, line: start + 1, compoundKeys: [], fields: fields.map(describe) }
  })
  return { provider: activeProvider === 'sqlite' ? 'sqlite' : 'postgresql', models }
}

/** Prisma's own way to keep a hash in would keep it from auth too. */
export function checkOmit(client: GeneratedClient, userEntity: string): Problem[] {
  if (!client._globalOmit?.[delegateName(String(userEntity))]?.password) return []
  return [
    {
      message: `The \`db\` given to mountAuth() omits ${userEntity}.password, so nobody could log in.`,
      fix: 'Take it out of `omit` in `new PrismaClient()`. The `db` that mountAuth() returns hides it.',
    },
  ]
}
