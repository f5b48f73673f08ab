import { execFileSync } from "node:child_process"
import { join } from "node:path"
import { expect, it } from "vitest"

it.each([
  ["with generated code", 0, 1500, []],
  ["where code generation is banned", 1500, 600, ["--disallow-code-generation-from-strings"]]
])("agrees with graphql-js on random schemas, data and operations %s", (_, from, count, flags) => {
  const main = join(import.meta.dirname, "differential/main.ts")
  const args = ["--conditions=@sycorax/source", ...flags, main, String(from), String(count)]
  const seen = JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }))
  expect(Object.entries(seen).filter(([, cases]) => cases < count / 100)).toEqual([])
})
