/** Writes the figures of a run into the docs, so that none is copied by hand. */
import { readFileSync, writeFileSync } from "node:fs"
import { chart } from "./chart.ts"
import { headlinesOf, headlineTable } from "./headlines.ts"
import type { Measurement } from "./measure.ts"

/** The text, with new content between `<!-- bench: name -->` and the next `<!-- /bench -->`. */
export const withSection = (text: string, name: string, content: string): string => {
  const opening = `<!-- bench: ${name} -->`
  const start = text.indexOf(opening)
  const end = text.indexOf("<!-- /bench -->", start)
  if (start < 0 || end < 0) throw new Error(`The page has no section between ${opening} and <!-- /bench -->.`)
  return `${text.slice(0, start)}${opening}\n\n${content}\n\n${text.slice(end)}`
}

const inRepository = (path: string): URL => new URL(`../../../../${path}`, import.meta.url)

export const publish = (measurements: ReadonlyArray<Measurement>, report: string): void => {
  const write = (page: string, name: string, content: string): void =>
    writeFileSync(inRepository(page), withSection(readFileSync(inRepository(page), "utf8"), name, content))
  const headlines = headlinesOf(measurements)
  writeFileSync(inRepository("docs/performance.svg"), chart(measurements))
  write("docs/performance.md", "headlines", headlineTable(headlines))
  write("docs/performance.md", "all", report)
  write("README.md", "headlines", headlineTable(headlines.filter(({ isInReadme }) => isInReadme)))
}
