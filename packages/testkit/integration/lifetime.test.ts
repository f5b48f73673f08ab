import { Effect } from "effect"
import { execFile, spawn } from "node:child_process"
import { once } from "node:events"
import { chmodSync, mkdtempSync, readdirSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { promisify } from "node:util"
import { expect, onTestFinished, test } from "vitest"
import { isListening } from "./support.ts"

const global = join(import.meta.dirname, "global")

const listening = (addresses: string) => Effect.runPromise(Effect.forEach(addresses.split(" "), isListening))

test("all test files get the same global servers, which end with the run", async () => {
  const vitest = join(import.meta.dirname, "../../../node_modules/vitest/vitest.mjs")
  const { stdout } = await promisify(execFile)(process.execPath, [vitest, "run", "--reporter=verbose"], {
    cwd: global,
    env: { PATH: process.env.PATH, NO_COLOR: "1" }
  })

  const [first, second] = Array.from(stdout.matchAll(/^servers (.*)$/gm), ([, addresses]) => addresses)
  expect(second).toBe(first)
  expect(await listening(first)).toEqual([false, false, false])
})

test("a run that is killed leaves no server and no file", async () => {
  const directory = mkdtempSync(join(tmpdir(), "sycorax-killed-"))
  chmodSync(directory, 0o755)
  const child = spawn(process.execPath, ["--conditions=@sycorax/source", join(global, "hold.ts")], {
    env: { PATH: process.env.PATH, TMPDIR: directory },
    stdio: ["pipe", "pipe", "inherit"]
  })
  onTestFinished(() => {
    child.kill("SIGKILL")
    rmSync(directory, { recursive: true, force: true })
  })
  const addresses = String(await once(child.stdout, "data")).trim()
  expect(await listening(addresses)).toEqual([true, true, true])
  expect(readdirSync(directory)).toHaveLength(3)

  child.kill("SIGKILL")

  await expect.poll(() => readdirSync(directory)).toEqual([])
  expect(await listening(addresses)).toEqual([false, false, false])
})
