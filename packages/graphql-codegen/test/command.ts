import { spawn, spawnSync } from "node:child_process"
import { fileURLToPath } from "node:url"
import { onTestFinished } from "vitest"

const program = ["--conditions=@sycorax/source", fileURLToPath(new URL("../src/cli/main.ts", import.meta.url))]

export const sycorax = (cwd: string, ...args: Array<string>) =>
  spawnSync(process.execPath, [...program, ...args], { cwd, encoding: "utf8" })

/** Leaves the command running until the test ends. */
export const startSycorax = (cwd: string, ...args: Array<string>) => {
  const child = spawn(process.execPath, [...program, ...args], { cwd })
  const seen = { stderr: "" }
  child.stderr.on("data", (data) => (seen.stderr += data))
  onTestFinished(() => new Promise((resolve) => child.once("exit", () => resolve()).kill()))
  return seen
}
