import { existsSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { chromium } from 'playwright-core'

const quiet = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-sync',
]

/** Starts the Chromium on PATH, or else the one inside @sparticuz/chromium (Linux only). */
export async function launchBrowser() {
  const installed = process.env.CHROMIUM_PATH ?? findOnPath()
  if (installed) return chromium.launch({ executablePath: installed, args: quiet })
  if (process.platform !== 'linux') return chromium.launch({ channel: 'chrome', args: quiet })
  return chromium.launch({ ...(await unpackBundled()), args: quiet })
}

function findOnPath() {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((dir) => ['chromium', 'chromium-browser'].map((name) => join(dir, name)))
    .find((file) => existsSync(file))
}

async function unpackBundled() {
  // With this variable set, the package also unpacks the system libraries that Chromium links to.
  process.env.AWS_EXECUTION_ENV ??= 'AWS_Lambda_nodejs22.x'
  const { default: bundled } = await import('@sparticuz/chromium')
  const executablePath = await bundled.executablePath()
  const libraries = join(dirname(executablePath), 'al2023', 'lib')
  return { executablePath, env: { ...process.env, LD_LIBRARY_PATH: libraries } }
}
