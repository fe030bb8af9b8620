import cronParser from 'cron-parser'

interface Timing {
  cron: string
  timezone?: string | undefined
}

const DAY_MS = 86_400_000

/**
 * The first occurrence after `date`. When clocks change, a schedule that names its hours fires once
 * for each time on the wall: a skipped time late by the length of the gap, and a repeated one the
 * first time. A schedule for every hour goes by real time.
 */
export function occurrenceAfter({ cron, timezone = 'UTC' }: Timing, date: Date): Date {
  // The parser would fill missing fields with *, so that a slip ran the job every minute.
  if (!/^(@\w+|(\S+\s+){4,5}\S+)$/.test(String(cron).trim())) {
    throw new Error('it needs five or six fields')
  }
  // The parser is given fixed offsets only. Around a change of the clocks, its own answer depends
  // on where it starts, and two workers would disagree.
  const parse = (wallTime: number) =>
    cronParser.parseExpression(cron.trim(), { tz: 'UTC', currentDate: new Date(wallTime) })
  const nextAt = (offset: number, from: number) =>
    parse(from + offset)
      .next()
      .getTime() - offset

  /** Right if the answer is within two days, and otherwise off by at most the change of a clock. */
  function nextNear(from: number): number {
    const { at, before, after } = findClockChange(timezone, from - DAY_MS, from + 3 * DAY_MS)
    if (before === after) return nextAt(before, from)
    const shift = parse(from).fields.hour.length === 24 ? 0 : after - before
    const byOldClock = nextAt(before, from)
    const byNewClock = nextAt(after, Math.max(from, at + Math.max(0, -shift) - 1))
    return byOldClock < at + Math.max(0, shift) ? Math.min(byOldClock, byNewClock) : byNewClock
  }

  for (let from = +date; ;) {
    const next = nextNear(from)
    if (next - from <= 2 * DAY_MS) return new Date(next)
    from = next - 1.5 * DAY_MS
  }
}

/** The zone's offsets at both ends of a few days and, if they differ, when the second begins. */
function findClockChange(
  timezone: string,
  start: number,
  end: number,
): { at: number; before: number; after: number } {
  const [before, after] = [offsetAt(timezone, start), offsetAt(timezone, end)]
  let [early, at] = [start, end]
  if (before === after) return { at, before, after }
  while (at - early > 1) {
    const middle = Math.floor((early + at) / 2)
    if (offsetAt(timezone, middle) === before) early = middle
    else at = middle
  }
  return { at, before, after }
}

const formats = new Map<string, Intl.DateTimeFormat>()

/** How many milliseconds the zone's clocks are ahead of UTC. */
function offsetAt(timeZone: string, time: number): number {
  const format =
    formats.get(timeZone) ?? new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' })
  formats.set(timeZone, format)
  const [, sign, hours = 0, minutes = 0] = /GMT(\D)(\d\d):(\d\d)/.exec(format.format(time)) ?? []
  return (sign === '+' || !sign ? 1 : -1) * (Number(hours) * 60 + Number(minutes)) * 60_000
}
