const pad = (n: number, length: number): string => `${n}`.padStart(length, '0')
const two = Array.from({ length: 100 }, (_, n) => pad(n, 2))

let lastDay: number | undefined
let lastDayText = ''

/** `date.toISOString()`, which V8 runs several times more slowly, for a valid date. */
export function isoDate(date: Date): string {
  const time = date.getTime()
  const day = Math.floor(time / 864e5)
  if (day !== lastDay) {
    const year = date.getUTCFullYear()
    if (year < 1000 || year > 9999) return date.toISOString()
    lastDay = day
    lastDayText = `${year}-${two[date.getUTCMonth() + 1]}-${two[date.getUTCDate()]}T`
  }
  const ms = time - day * 864e5
  return `${lastDayText}${two[(ms / 36e5) | 0]}:${two[((ms / 6e4) | 0) % 60]}:${two[((ms / 1e3) | 0) % 60]}.${((ms / 100) | 0) % 10}${two[ms % 100]}Z`
}
