import { dim, formatDuration } from './output.js'

const frames = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏'
const quietMilliseconds = 300

/**
 * Shows `label` on standard error while `work` runs: as a spinner in a terminal, as a line
 * elsewhere. Work that ends at once shows nothing.
 *
 * @example
 * await withProgress('Generating the Prisma client', () => generateClient({ root }))
 */
export async function withProgress<T>(label: string, work: () => Promise<T>): Promise<T> {
  const { stderr } = process
  const began = performance.now()
  let ticks = 0
  let timer = setTimeout(function draw() {
    ticks++
    if (!stderr.isTTY) return void stderr.write(`${label}...\n`)
    // The cursor goes back to the margin, so that other output overwrites the spinner.
    stderr.write(`\x1b[K${frames[ticks % frames.length]} ${label}\r`)
    timer = setTimeout(draw, 80)
  }, quietMilliseconds)

  let mark = '✗'
  try {
    const result = await work()
    mark = '✓'
    return result
  } finally {
    clearTimeout(timer)
    if (ticks > 0 && stderr.isTTY) {
      stderr.write(`\x1b[K${mark} ${label} ${dim(formatDuration(performance.now() - began))}\n`)
    }
  }
}
