import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { runInThisContext } from "node:vm"
import { TestAspect, typeCheck } from "@sycorax/testkit"
import { Effect } from "effect"
import { expect, it, onTestFinished, vi } from "vitest"
import { outcomeOf } from "./support.ts"

vi.setConfig({ testTimeout: 60_000 })

const failureOf = (check) => outcomeOf(Effect.exit(check), TestAspect.timeout("1 minute"))

/** A `typeCheck` that is called from an empty project, with this script as its compiler if one is given. */
const elsewhere = (tsc?: string) => {
  const folder = mkdtempSync(join(tmpdir(), "type check "))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  if (tsc !== undefined) {
    const home = join(folder, "node_modules/typescript")
    mkdirSync(home, { recursive: true })
    writeFileSync(join(home, "package.json"), JSON.stringify({ version: "5.9.0", bin: { tsc: "tsc.js" } }))
    writeFileSync(join(home, "tsc.js"), tsc)
  }
  return runInThisContext("(check) => check('1')", { filename: join(folder, "a.test.ts") })(typeCheck)
}

it("resolves imports from the caller's file, gives the messages, and leaves nothing behind", async () => {
  const check = (value) =>
    typeCheck(
      `import { PropertySettings } from "../src/internal/settings.ts"\nconst a: ${value} = PropertySettings.key`
    )
  expect(await Effect.runPromise(Effect.all([check("string"), check("number")]))).toEqual([
    { compiles: true, messages: [] },
    { compiles: false, messages: ["TS2322: Type 'string' is not assignable to type 'number'."] }
  ])
  expect(readdirSync(import.meta.dirname).filter((name) => name.startsWith(".type-check"))).toEqual([])
})

it.each([
  ["an import is missing", () => typeCheck('import { a } from "./missing.ts"'), "Cannot find module './missing.ts'"],
  ["the configuration is missing", () => typeCheck("1", { tsconfig: "missing.json" }), "missing.json"],
  ["TypeScript is missing", () => elsewhere(), 'The package "typescript" cannot be found'],
  ["the compiler fails without a word", () => elsewhere("process.exit(1)"), "Command failed"]
])("fails the test, even if that is caught, when %s", async (_, check, message) => {
  const outcome = await failureOf(check())
  expect(outcome).toMatch(/^The snippet could not be checked\. /)
  expect(outcome).toContain(message)
})
