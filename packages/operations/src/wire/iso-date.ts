const digit = (n: number, unit = 1): number => 48 + (((n / unit) | 0) % 10)

/**
 * `JSON.stringify(date)` for a valid date. V8's own formatter and `getUTC…` methods are several
 * times slower than this arithmetic, and a string made in one piece is cheaper to send.
 */
export function quotedDate(date: Date): string {
  const time = date.getTime()
  // Outside the years 1970 to 9999.
  if (time < 0 || time >= 253402300800000) return JSON.stringify(date)
  const days = (time / 864e5) | 0
  const ms = (time - days * 864e5) | 0
  const [hour, minute, second] = [(ms / 36e5) | 0, ((ms / 6e4) | 0) % 60, ((ms / 1e3) | 0) % 60]

  // Count from 1 March of the year 0, so that a leap day is the last of its year. Then 400 years
  // have 146097 days, 4 years have 1461, and 5 months have 153.
  const quarterDays = (days + 719468) * 4 + 3
  const inCentury = (quarterDays % 146097) | 3
  const fifthDays = ((inCentury % 1461) >> 2) * 5 + 2
  const sinceMarch = (fifthDays / 153) | 0
  const year =
    ((quarterDays / 146097) | 0) * 100 + ((inCentury / 1461) | 0) + (sinceMarch > 9 ? 1 : 0)
  const month = ((sinceMarch + 2) % 12) + 1
  const day = (((fifthDays % 153) / 5) | 0) + 1

  // prettier-ignore
  return String.fromCharCode(
    34, digit(year, 1000), digit(year, 100), digit(year, 10), digit(year), // "YYYY
    45, digit(month, 10), digit(month), // -MM
    45, digit(day, 10), digit(day), // -DD
    84, digit(hour, 10), digit(hour), // THH
    58, digit(minute, 10), digit(minute), // :mm
    58, digit(second, 10), digit(second), // :ss
    46, digit(ms, 100), digit(ms, 10), digit(ms), 90, 34, // .sssZ"
  )
}
