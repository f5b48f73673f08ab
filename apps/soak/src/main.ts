// Keeps a demo of its own busy for some minutes, and then checks that it holds no more than before and has lost nothing.
import { fork } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { extname, join } from "node:path"
import { DatabaseSync } from "node:sqlite"
import { setTimeout as sleep } from "node:timers/promises"
import type { Held } from "./server.ts"
import { Traffic } from "./traffic.ts"

const minutes = Number(process.argv[2] ?? 10)
if (!(minutes > 0 && minutes <= 600)) {
  console.error("Usage: npm run soak -- [minutes]")
  process.exit(2)
}

const folder = mkdtempSync(join(tmpdir(), "sycorax-soak-"))
const file = join(folder, "library.sqlite")
const server = fork(new URL(`./server${extname(import.meta.filename)}`, import.meta.url), {
  execArgv: [...process.execArgv, "--expose-gc"],
  env: { PORT: "0", DATABASE_FILE: file, NODE_ENV: "production" }
})
const reply = async <A>(): Promise<A> => (await once(server, "message", { signal: AbortSignal.timeout(60_000) }))[0]

/** What the server holds once it has been busy for so long, and its idle connections have then timed out. */
const after = async (traffic: Traffic, seconds: number): Promise<Held> => {
  const end = Date.now() + 1000 * seconds
  const visits = ["query", "query", "query", "rent", "rent", "subscribe", "subscribe", "abort", "abort"] as const
  const keepVisiting = async (visit: (typeof visits)[number]): Promise<void> => {
    while (Date.now() < end) await Promise.all([traffic[visit](), sleep(20)])
  }
  await Promise.all(visits.map(keepVisiting))
  await sleep(8000)
  server.send("held")
  return reply()
}

const lostOf = (rentals: Traffic["rentals"]): number => {
  using database = new DatabaseSync(file, { readOnly: true })
  const find = database.prepare("SELECT returned_at IS NOT NULL AS returned FROM rentals WHERE id = ?")
  return [...rentals].filter(([id, returned]) => find.get(id)?.returned !== Number(returned)).length
}

try {
  const traffic = new Traffic(`${await reply<string>()}/graphql`)
  // Long enough to fill the cache of documents, which is bounded but starts empty.
  const before = await after(traffic, Math.min(60, 30 * minutes))
  const end = await after(traffic, 60 * minutes)
  const lost = lostOf(traffic.rentals)
  console.table({ "after warming up": before, [`after ${minutes} minutes`]: end })
  console.table([{ ...traffic.counts, lost }])
  const isLevel =
    end.heapMegabytes <= 1.1 * before.heapMegabytes && end.fibers <= before.fibers && end.handles <= before.handles
  console.log(isLevel && lost === 0 ? "Passed." : "Failed.")
  process.exitCode = isLevel && lost === 0 ? 0 : 1
} finally {
  if (server.connected) server.disconnect()
  if (server.exitCode === null) await once(server, "exit")
  rmSync(folder, { recursive: true })
}
