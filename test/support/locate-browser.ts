import { existsSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'

/** The Chromium on PATH, or else the one inside @sparticuz/chromium (Linux), or else Chrome. */
export async function locateBrowser() {
  const installed = process.env.CHROMIUM_PATH ?? findOnPath()
  if (installed) return { executablePath: installed }
  return process.platform === 'linux' ? unpackBundled() : { channel: 'chrome' }
}

function findOnPath() {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((dir) => ['chromium', 'chromium-browser'].map((name) => join(dir, name)))
    .find((file) => existsSync(file))
}

async function unpackBundled() {
  const original = { ...process.env }
  // With this variable set, the package also unpacks the system libraries that Chromium links to.
  process.env.AWS_EXECUTION_ENV = 'AWS_Lambda_nodejs22.x'
  try {
    const { default: bundled } = await import('@sparticuz/chromium')
    const executablePath = await bundled.executablePath()
    const dir = dirname(executablePath)
    const paths = {
      LD_LIBRARY_PATH: join(dir, 'al2023', 'lib'),
      FONTCONFIG_PATH: join(dir, 'fonts'),
    }
    return { executablePath, env: { ...original, ...paths } }
  } finally {
    // The package sets library paths, which no other process should inherit.
    for (const name of Object.keys(process.env)) if (!(name in original)) delete process.env[name]
    Object.assign(process.env, original)
  }
}
