import { blank, findBlocks } from '../schema/schema-file.js'

/** Replaces the schema's generators with ours, keeping their preview features and every line number. */
export function withOwnGenerator(text: string): string {
  let models = text
  const features = new Set<string>()
  for (const { 0: block, index } of findBlocks(text, 'generator')) {
    models = models.slice(0, index) + blank(block) + models.slice(index + block.length)
    const list = /\bpreviewFeatures\s*=\s*\[([^\]]*)\]/.exec(block)?.[1]
    for (const feature of list?.match(/"\w+"/g) ?? []) features.add(feature)
  }
  return `${models}
generator client {
  provider               = "prisma-client"
  output                 = "./client"
  runtime                = "nodejs"
  moduleFormat           = "esm"
  generatedFileExtension = "ts"
  importFileExtension    = "js"
  previewFeatures        = [${[...features].join(', ')}]
}
`
}
