import { writeFileSync } from "node:fs"
import { parseArgs } from "node:util"
import { chart } from "./harness/chart.ts"
import { measure, type Measurement, type Pace } from "./harness/measure.ts"
import { importProbe, probeNames, type Reading } from "./harness/Probe.ts"
import { publish } from "./harness/publish.ts"
import { report } from "./harness/report.ts"
import { rowNames } from "./harness/Row.ts"

const full: Pace = { warmUp: { millis: 1500, runs: 10 }, slice: { millis: 70, runs: 1 }, rounds: 31 }
const quick: Pace = { warmUp: { millis: 50, runs: 1 }, slice: { millis: 10, runs: 1 }, rounds: 3 }

const names = [...rowNames, ...probeNames]

const usage = `Usage: npm run bench -- [--quick] [--chart file.svg] [--write] [row ...]
  --quick  check that every contender runs and agrees; the times mean little
  --chart  also draw the main ratios
  --write  run every row in full, and write the figures into docs/performance.md and the README
  rows     ${names.join(", ")}`

const main = async (): Promise<void> => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      quick: { type: "boolean" },
      chart: { type: "string" },
      write: { type: "boolean" },
      help: { type: "boolean" }
    }
  })
  if (values.help) return console.log(usage)
  const unknown = positionals.find((name) => !names.includes(name))
  if (unknown !== undefined) throw new Error(`There is no row "${unknown}".\n${usage}`)
  if (values.write && (values.quick || positionals.length > 0))
    throw new Error("The docs hold one full run, so --write takes no rows and no --quick.")

  const measurements: Array<Measurement> = []
  const readings: Array<Reading & { readonly row: string }> = []
  for (const name of positionals.length > 0 ? positionals : names) {
    console.error(`Measuring ${name}`)
    if (rowNames.includes(name)) measurements.push(await measure(name, values.quick ? quick : full))
    else
      for (const reading of await (
        await importProbe(name)
      )({ quick: values.quick === true }))
        readings.push({ ...reading, row: name })
  }
  const text = report(measurements, readings)
  console.log(`\n${text}`)
  if (values.write) publish(measurements, text)
  if (values.chart !== undefined) writeFileSync(values.chart, chart(measurements))
  if (values.quick) console.log("This was a quick run: the contenders agree, but the times mean little.")
}

await main().catch((error: Error) => {
  console.error(error.message)
  process.exitCode = 1
})
