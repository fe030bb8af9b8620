import { printTable } from './report.js'

const megabytes = (bytes) => (bytes / 1e6).toFixed(1)

/** `readings` maps a count of `unit` to what the probe's `memory` gave then. */
export function printMemory(title, unit, readings) {
  printTable(
    title,
    [...readings].map(([count, { heapUsed, rss }]) => ({
      [unit]: count.toLocaleString('en-US'),
      'Heap after collection, MB': megabytes(heapUsed),
      'Resident, MB': megabytes(rss),
    })),
  )
}
