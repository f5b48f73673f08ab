// Prints what a cached plan holds, and what a flood of distinct documents leaves behind.
import { Api } from "@sycorax/graphql-server"
import { Effect } from "effect"
import { api } from "../contenders/api.ts"
import { nested } from "../workloads/nested.ts"
import { small } from "../workloads/small.ts"
import { liveHeap } from "./child.ts"

const { execute } = Effect.runSync(Api.interpreter(api))
let serial = 0

/** The growth of the heap over so many new documents, each of which is run so many times. */
const growth = async (query: string, documents: number, times: number): Promise<number> => {
  const before = liveHeap()
  for (const end = serial + documents; serial < end; serial++) {
    for (let time = 0; time < times; time++) await Effect.runPromise(execute({ query: `query Q${serial} ${query}` }))
  }
  return liveHeap() - before
}

// Three runs make every node of a plan hot, so that it holds generated code too.
await growth(nested.query, 10, 3)
const plan = (await growth(nested.query, 50, 3)) / 50
await growth(small.query, 30_000, 1)
console.log(JSON.stringify({ plan, flood: await growth(small.query, Number(process.argv[2]), 1) }))
