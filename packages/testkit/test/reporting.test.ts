import { spawnSync } from "node:child_process"
import { mkdtempSync, readFileSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { fileURLToPath } from "node:url"
import { expect, onTestFinished, test } from "vitest"

const vitest = (...args: Array<string>) => {
  const folder = mkdtempSync(join(tmpdir(), "reported-"))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const program = fileURLToPath(new URL("vitest.mjs", import.meta.resolve("vitest/package.json")))
  const reporters = ["--reporter=default", "--reporter=json", `--outputFile=${join(folder, "report.json")}`]
  const { status, stdout, stderr } = spawnSync(process.execPath, [program, "run", ...reporters, ...args], {
    cwd: join(import.meta.dirname, "reported"),
    env: { ...process.env, NO_COLOR: "1" },
    encoding: "utf8"
  })
  const tests = JSON.parse(readFileSync(join(folder, "report.json"), "utf8")).testResults[0].assertionResults
  return { status, output: stdout + stderr, tests }
}

test("vitest reports each test, with the user's line and a diff", () => {
  const { status, output, tests } = vitest()
  expect(status).toBe(1)
  expect(tests.map((found) => `${found.fullName}: ${found.status}`)).toEqual([
    "sample passes: passed",
    "sample differs: failed",
    "sample sleeps: failed",
    "sample later: skipped",
    "sample fails twice: failed",
    "sample together waits: passed",
    "sample together opens: passed",
    "built late: passed"
  ])
  expect(tests[0].meta.tags).toEqual(["quick"])
  expect(output).toMatch(/-\s+"title": "Emma",\n\+\s+"title": "Dune"/)
  expect(output).toMatch(/❯ .*sample\.ts:14:\d+/)
  expect(output).toContain("longer than 700ms. It is waiting for the test clock to advance by 1d")
  expect(tests[4].failureMessages).toEqual([expect.stringContaining("First."), expect.stringContaining("Second.")])
  expect(output.match(/^<\w+>/gm)).toEqual(["<open>", "<close>"])
})

test("vitest's filter picks tests, and a shared layer is still released", () => {
  const { status, output, tests } = vitest("-t", "passes")
  expect([status, tests.filter((found) => found.status === "passed").length]).toEqual([0, 1])
  expect(output.match(/^<\w+>/gm)).toEqual(["<open>", "<close>"])
})
