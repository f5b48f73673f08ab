import { writeFileSync, mkdtempSync, rmSync } from "node:fs"
import { join } from "node:path"
import { runInNewContext } from "node:vm"
import { rolldown } from "rolldown"
import { expect, it, onTestFinished } from "vitest"

const program = `
  import * as everything from "@sycorax/effect-query"
  import { Effect } from "effect"
  const { DataSource, Query } = (globalThis.everything = everything)
  const Sizes = DataSource.ordered({ name: "Sizes", load: async (keys) => keys.map(() => keys.length) })
  globalThis.result = Effect.runPromise(Query.run(Query.forEach([1, 2, 3], (n) => Effect.andThen(Effect.yieldNow, Sizes.get(n)))))`

it("bundles for a browser with nothing from Node or graphql, and runs without Node's globals", async () => {
  const folder = mkdtempSync(join(import.meta.dirname, ".bundle-"))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  writeFileSync(join(folder, "main.js"), program)

  const imported = new Set<string>()
  const bundle = await rolldown({
    input: join(folder, "main.js"),
    platform: "browser",
    resolve: { conditionNames: ["@sycorax/source", "browser", "import", "default"] },
    plugins: [{ name: "list", resolveId: (id) => void (/^[./]/.test(id) || imported.add(id)) }]
  })
  const [chunk] = (await bundle.generate({ format: "iife" })).output
  expect([...imported].filter((id) => !/^effect(\/|$)/.test(id))).toEqual(["@sycorax/effect-query"])

  const window = { setTimeout, clearTimeout, performance, AbortController, TextEncoder, TextDecoder, URL, console }
  runInNewContext(chunk.code, window)
  expect([...(await window.result)]).toEqual([3, 3, 3])
})
