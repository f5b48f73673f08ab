import { headlinesOf } from "./headlines.ts"
import type { Measurement } from "./measure.ts"

const [left, width, step, top] = [400, 380, 24, 44]
const ticks = [0.125, 0.25, 0.5, 1, 2, 4, 8, 16]

/** Ratios are on a logarithmic scale, so that twice as fast and half as fast are as long. */
const x = (ratio: number): number => {
  const [least, most] = [ticks[0], ticks.at(-1)!]
  return Math.round(left + (width * Math.log(Math.min(Math.max(ratio, least), most) / least)) / Math.log(most / least))
}

/** An SVG with a bar for each headline. */
export const chart = (measurements: ReadonlyArray<Measurement>): string => {
  const bars = headlinesOf(measurements).map(({ task, peer, ours, theirs }) => ({
    label: `${task.replaceAll("`", "")} (${peer.split(" + ")[0]})`,
    ratio: theirs / ours
  }))
  const bottom = top + step * bars.length
  const grid = ticks.map(
    (tick) =>
      `<path d="M${x(tick)} ${top}V${bottom}" stroke="${tick === 1 ? "#666" : "#ddd"}"/><text x="${x(tick)}" y="${bottom + 16}" text-anchor="middle">${tick}x</text>`
  )
  const rows = bars.map(({ label, ratio }, i) => {
    const y = top + step * i
    return [
      `<text x="${left - 8}" y="${y + 16}" text-anchor="end">${label}</text>`,
      `<path d="M${x(1)} ${y + 12}H${x(ratio)}" stroke="${ratio >= 1 ? "#2a7f62" : "#c9792b"}" stroke-width="14"/>`,
      `<text x="${left + width + 12}" y="${y + 16}">${ratio.toFixed(2)}x</text>`
    ].join("")
  })
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${left + width + 70} ${bottom + 28}" font-family="sans-serif" font-size="12">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    '<text x="12" y="24" font-size="14">How many times as fast Sycorax is as the fastest peer. An orange bar is a loss.</text>',
    ...grid,
    ...rows,
    "</svg>\n"
  ].join("\n")
}
