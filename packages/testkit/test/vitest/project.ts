import { execFile, spawn } from "node:child_process"
import { mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { fileURLToPath } from "node:url"
import { onTestFinished } from "vitest"

const program = fileURLToPath(new URL("vitest.mjs", import.meta.resolve("vitest/package.json")))

const preamble = `
  import { Spec, TestAspect } from "@sycorax/testkit"
  import { Effect, Latch, Layer, Random } from "effect"
  import { appendFileSync } from "node:fs"
  import { afterEach, beforeEach, describe, expect, test, vi } from "vitest"
  const note = (text) => Effect.sync(() => appendFileSync("notes", text + " "))
  const held = (name) => Effect.acquireRelease(note("+" + name), () => note("-" + name))
  const shared = (name) => Spec.provideShared(Layer.effectDiscard(held(name)))
  const noted = (label) => Spec.test(label, note(label))
`

/** A folder with one spec file, for a vitest of its own. */
export const project = (source: string, options = {}) => {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "spec-")))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const read = (name) => readFileSync(join(folder, name), "utf8")
  const write = (name, text) => writeFileSync(join(folder, name), text)
  const config = {
    cacheDir: "cache",
    ssr: { resolve: { conditions: ["@sycorax/source", "node"] } },
    test: { cache: false, ...options }
  }
  symlinkSync(join(program, "../.."), join(folder, "node_modules"), "junction")
  write("vitest.config.mjs", `export default ${JSON.stringify(config)}`)
  write("a.test.js", preamble + source)
  write("notes", "")
  const settings = { cwd: folder, env: { ...process.env, NO_COLOR: "1" } }
  const notes = () => read("notes").trim()
  const report = async (args) => {
    write("notes", "")
    await new Promise((resolve) => execFile(process.execPath, [program, ...args], settings, resolve))
    return JSON.parse(read("report.json"))
  }
  return {
    read,
    notes,
    edit: (change) => write("a.test.js", change(read("a.test.js"))),
    lineOf: (text) => (preamble + source).split("\n").findIndex((line) => line.includes(text)) + 1,
    list: () => report(["list", "--no-staticParse", "--includeTaskLocation", "--json=report.json"]),
    run: async (...args) => {
      const { testResults } = await report(["run", "--reporter=json", "--outputFile=report.json", ...args])
      const tests = testResults[0].assertionResults
      const by = (pick) => Object.fromEntries(tests.map((test) => [test.fullName, pick(test)]))
      return { statuses: by((test) => test.status), failures: by((test) => test.failureMessages.join()) }
    },
    watch: () => {
      const child = spawn(process.execPath, [program, "--watch"], settings)
      const seen = { output: "" }
      child.stdout.on("data", (data) => (seen.output += data))
      onTestFinished(() => new Promise((resolve) => child.once("exit", () => resolve()).kill()))
      return seen
    }
  }
}
