// The process of one contender. Its arguments are the row and the contender's position in it.
import { takeTraffic } from "../workloads/backend.ts"
import { canonical } from "./agreement.ts"
import type { Commands, Message, Status } from "./protocol.ts"
import { entrantsOf, importRow, type Run } from "./Row.ts"

const [rowName, position] = process.argv.slice(2)
const row = await importRow(rowName)
const { name, prepare } = await entrantsOf(row)[Number(position)].contender()
const prepared = prepare(row.workload)
const run = prepared as Run

const status = async (): Promise<Status> => ({ name, port: (await prepared) as number, traffic: takeTraffic() })

const commands: Commands = {
  async observe() {
    takeTraffic()
    const result = await run()
    return {
      name,
      json: canonical(typeof result === "string" ? result : JSON.stringify(result)),
      traffic: takeTraffic()
    }
  },
  async time(budget) {
    const start = performance.now()
    const cpu = process.cpuUsage()
    let runs = 0
    let elapsed = 0
    while (elapsed < budget.millis || runs < budget.runs) {
      await run()
      runs++
      elapsed = performance.now() - start
    }
    const { user, system } = process.cpuUsage(cpu)
    return (row.isCpuTime ? (user + system) / 1000 : elapsed) / runs
  }
}

process.on("message", async (message: Message) => {
  if (message.command === "time") process.send?.(await commands.time(message.budget))
  else process.send?.(await (message.command === "observe" ? commands.observe() : status()))
})
process.on("disconnect", () => process.exit())
