import { spawnSync } from "node:child_process"
import { join } from "node:path"
import { fileURLToPath } from "node:url"
import { Gen, Property, TestAspect } from "@sycorax/testkit"
import { Random, Schema } from "effect"
import { afterEach, beforeEach, expect, it, vi } from "vitest"
import { outcomeOf } from "./support.ts"

beforeEach(() => {
  for (const name of ["SEED", "SAMPLES", "SIZE", "SHRINKS"]) vi.stubEnv(`SYCORAX_${name}`, "")
})
afterEach(() => void vi.unstubAllEnvs())

const samples = async (...aspects) => {
  let count = 0
  const outcome = await outcomeOf(
    Property.check(Schema.Int, () => void count++),
    ...aspects
  )
  return outcome === "passed" ? count : outcome
}

it("an aspect wins over the environment", async () => {
  expect(await samples()).toBe(100)
  vi.stubEnv("SYCORAX_SAMPLES", "5")
  expect([await samples(), await samples(TestAspect.size(1)), await samples(TestAspect.samples(7))]).toEqual([5, 5, 7])
})

it("the variables that a failure prints replay it", async () => {
  const property = Property.check(Schema.Array(Schema.Int), Gen.fromEffect(Random.next), (all) => all.length < 12)
  const first = await outcomeOf(property, TestAspect.samples(300), TestAspect.size(40), TestAspect.shrinks(2))
  expect(first).toMatch(/SYCORAX_SEED=\d+ SYCORAX_SAMPLES=300 SYCORAX_SIZE=40 SYCORAX_SHRINKS=2$/)
  for (const [, name, value] of first.matchAll(/(SYCORAX_\w+)=(\d+)/g)) vi.stubEnv(name, value)
  expect(await outcomeOf(property)).toBe(first)
})

it.each(["0", "-1", "1.5", "many"])("refuses SYCORAX_SAMPLES=%s", async (text) => {
  vi.stubEnv("SYCORAX_SAMPLES", text)
  expect(await samples(TestAspect.samples(1))).toMatch(/^SYCORAX_SAMPLES must be a whole number from 1 up, but it is/)
})

it("vitest's config gives the defaults, and the command line wins over it", () => {
  const program = fileURLToPath(new URL("vitest.mjs", import.meta.resolve("vitest/package.json")))
  const { stdout, stderr } = spawnSync(process.execPath, [program, "run", "--reporter=default"], {
    cwd: join(import.meta.dirname, "provided"),
    env: { ...process.env, NO_COLOR: "1", SYCORAX_SEED: "42" },
    encoding: "utf8"
  })
  expect(stderr).toContain("TestAspect.seed(42), or run with SYCORAX_SEED=42 SYCORAX_SAMPLES=3\n")
  expect(stdout).toContain("1 failed | 2 passed")
}, 60_000)
