// The process of one contender. Its arguments are the row and the contender's position in it.
import { recordTraffic } from "../workloads/backend.ts"
import type { Commands, Message } from "./protocol.ts"
import { entrantsOf, importRow } from "./Row.ts"

const [rowName, position] = process.argv.slice(2)
const row = await importRow(rowName)
const { name, prepare } = await entrantsOf(row)[Number(position)].contender()
const run = prepare(row.workload)

const commands: Commands = {
  async observe() {
    const { result, traffic } = await recordTraffic(run)
    return { name, json: JSON.stringify(result), traffic }
  },
  async time(budget) {
    const start = performance.now()
    let runs = 0
    let elapsed = 0
    while (elapsed < budget.millis || runs < budget.runs) {
      await run()
      runs++
      elapsed = performance.now() - start
    }
    return elapsed / runs
  }
}

process.on("message", async (message: Message) => {
  process.send?.(await (message.command === "observe" ? commands.observe() : commands.time(message.budget)))
})
