import { writeFileSync } from "node:fs"
import { parseArgs } from "node:util"
import { chart } from "./harness/chart.ts"
import { measure, type Measurement, type Pace } from "./harness/measure.ts"
import { importProbe, probeNames, type Reading } from "./harness/Probe.ts"
import { report } from "./harness/report.ts"
import { rowNames } from "./harness/Row.ts"

const full: Pace = { warmUp: { millis: 1500, runs: 10 }, slice: { millis: 70, runs: 1 }, rounds: 31 }
const quick: Pace = { warmUp: { millis: 50, runs: 1 }, slice: { millis: 10, runs: 1 }, rounds: 3 }

const names = [...rowNames, ...probeNames]

const usage = `Usage: npm run bench -- [--quick] [--chart file.svg] [row ...]
  --quick  check that every contender runs and agrees; the times mean little
  --chart  also draw the ratios that have targets
  rows     ${names.join(", ")}`

const main = async (): Promise<void> => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { quick: { type: "boolean" }, chart: { type: "string" }, help: { type: "boolean" } }
  })
  if (values.help) return console.log(usage)
  const unknown = positionals.find((name) => !names.includes(name))
  if (unknown !== undefined) throw new Error(`There is no row "${unknown}".\n${usage}`)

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
  console.log(report(measurements, readings))
  if (values.chart !== undefined) writeFileSync(values.chart, chart(measurements))
  if (values.quick) console.log("This was a quick run: the contenders agree, but the times mean little.")
}

await main().catch((error: Error) => {
  console.error(error.message)
  process.exitCode = 1
})
