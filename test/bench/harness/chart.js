import { figure } from './report.js'

const [width, labelWidth, longestBar, rowHeight] = [760, 200, 420, 26]
// Mid-tones, which read on a white page and on a dark one.
const [ink, ours, theirs] = ['#768390', '#2f81f7', '#8b949e']

/** One group of bars for each entry of `groups`: `{ title: { server: microseconds } }`. */
export function drawChart(groups, isOurs) {
  const shapes = []
  let y = 0
  for (const [title, costs] of Object.entries(groups)) {
    shapes.push(`<text y="${(y += 20)}" font-size="16" font-weight="600">${title}</text>`)
    y += 12
    const [base] = Object.values(costs)
    const scale = longestBar / Math.max(...Object.values(costs))
    for (const [name, cost] of Object.entries(costs).sort(([, a], [, b]) => a - b)) {
      const length = Math.round(cost * scale)
      const style = isOurs(name) ? ` fill="${ours}" font-weight="600"` : ''
      shapes.push(
        `<text x="${labelWidth - 10}" y="${y + 14}" text-anchor="end"${style}>${name}</text>`,
        `<rect x="${labelWidth}" y="${y}" width="${length}" height="18" rx="3" fill="${isOurs(name) ? ours : theirs}"/>`,
        `<text x="${labelWidth + length + 8}" y="${y + 14}"${style}>${figure(cost)} µs · ${(cost / base).toFixed(1)}×</text>`,
      )
      y += rowHeight
    }
    y += 10
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${y}" viewBox="0 0 ${width} ${y}" role="img" font-family="system-ui, sans-serif" font-size="14" fill="${ink}">`,
    '<title>Server CPU time for one request. Shorter is better.</title>',
    ...shapes,
    '</svg>\n',
  ].join('\n')
}
