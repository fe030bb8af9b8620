// Writes a tarball of each package to tarballs/.
//   --with-cli  adds the unpacked CLI, which is what `npm install git+…` of this repository runs.
//   --print     leaves tarballs/ alone, and prints the cache folder that holds them.
import { cpSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { root } from './run.js'
import { installIfMissing } from './set-up.js'
import { packTarballs } from './tarballs.js'

const { values } = parseArgs({
  options: { 'with-cli': { type: 'boolean' }, print: { type: 'boolean' } },
})

installIfMissing()
const packed = packTarballs()

if (values.print) {
  console.log(packed)
} else {
  rmSync(join(root, 'tarballs'), { recursive: true, force: true })
  for (const name of readdirSync(packed)) {
    if (name === 'cli' && !values['with-cli']) continue
    cpSync(join(packed, name), join(root, 'tarballs', name), { recursive: true })
    console.error(`tarballs/${name}`)
  }
}
