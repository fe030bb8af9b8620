import { settingOf, type SchemaBlock } from '@app/kit/server'
import { findBlocks } from '../schema/schema-file.js'

/**
 * Replaces the schema's generators, but for those in `kept`, with ours. It keeps their preview
 * features and every line number.
 */
export function withOwnGenerator(
  text: string,
  { output = './client', kept = [] }: { output?: string; kept?: readonly SchemaBlock[] } = {},
): string {
  let models = text
  const features = new Set<string>()
  for (const block of findBlocks(text, 'generator')) {
    const { start, end } = block
    for (const token of settingOf(block, 'previewFeatures') ?? []) {
      if (token.startsWith('"')) features.add(token)
    }
    if (kept.some((other) => other.start === start)) continue
    models =
      models.slice(0, start) + text.slice(start, end).replace(/[^\n]/g, ' ') + models.slice(end)
  }
  return `${models}
generator ${kept.some(({ name }) => name === 'client') ? 'app_client' : 'client'} {
  provider               = "prisma-client"
  output                 = ${JSON.stringify(output)}
  runtime                = "nodejs"
  moduleFormat           = "esm"
  generatedFileExtension = "ts"
  importFileExtension    = "js"
  previewFeatures        = [${[...features].join(', ')}]
}
`
}
