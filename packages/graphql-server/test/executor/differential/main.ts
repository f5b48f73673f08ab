// Takes the first seed and the number of cases, and prints how many cases there were of each kind.
// For a longer run than CI's:
//   npx node --conditions=@sycorax/source packages/graphql-server/test/executor/differential/main.ts 0 100000
import { setImmediate } from "node:timers/promises"
import { on16 } from "../../versions.ts"
import { compare, inReference } from "./compare.ts"

// graphql-js leaves some rejections unhandled. We must leave none.
process.on("unhandledRejection", (error) => {
  if (!inReference.getStore()) throw new Error(`Case ${seed} left a rejection unhandled.`, { cause: error })
})

const [from, count] = process.argv.slice(2).map(Number)
let seed = from
const seen = {
  cases: count,
  sync: 0,
  async: 0,
  errors: 0,
  "equal reads": 0,
  ...(on16 ? {} : { incremental: 0, "failed payload": 0 })
}
for (; seed < from + count; seed++) {
  for (const kind of await compare(seed)) seen[kind]++
  await setImmediate()
}
console.log(JSON.stringify(seen))
