import cronParser from 'cron-parser'

interface Timing {
  cron: string
  timezone?: string | undefined
}

export function occurrenceAfter(timing: Timing, date: Date): Date {
  return parse(timing, date).next().toDate()
}

export function occurrenceBefore(timing: Timing, date: Date): Date {
  return parse(timing, date).prev().toDate()
}

function parse({ cron, timezone = 'UTC' }: Timing, currentDate: Date): cronParser.CronExpression {
  // The parser would fill missing fields with *, so that a slip ran the job every minute.
  if (!/^(@\w+|(\S+\s+){4,5}\S+)$/.test(String(cron).trim()))
    throw new Error('it needs five or six fields')
  return cronParser.parseExpression(cron.trim(), { tz: timezone, currentDate })
}
