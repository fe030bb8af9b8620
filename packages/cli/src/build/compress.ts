import { readdir, readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { brotliCompress, constants, gzip } from 'node:zlib'

const compressible = /\.(?:m?js|css|html|json|map|svg|txt|xml|wasm|webmanifest|ico|ttf|otf)$/
/** Brotli's best quality takes seconds for each megabyte. */
const largeFile = 2_000_000

const encoders = {
  '.gz': (content: Buffer) => promisify(gzip)(content, { level: 9 }),
  '.br': (content: Buffer) =>
    promisify(brotliCompress)(content, {
      params: { [constants.BROTLI_PARAM_QUALITY]: content.length > largeFile ? 9 : 11 },
    }),
}

/** Puts `.br` and `.gz` copies beside each file that they make smaller. */
export async function compressAssets(dir: string): Promise<void> {
  for (const entry of await readdir(dir, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile() || !compressible.test(entry.name)) continue
    const file = join(entry.parentPath, entry.name)
    const content = await readFile(file)
    await Promise.all(
      Object.entries(encoders).map(async ([suffix, encode]) => {
        const encoded = await encode(content)
        if (encoded.length < content.length) await writeFile(file + suffix, encoded)
      }),
    )
  }
}
