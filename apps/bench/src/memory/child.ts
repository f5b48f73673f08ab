import { execFileSync } from "node:child_process"
import { extname } from "node:path"
import { fileURLToPath } from "node:url"

/** Runs a script of this folder with a heap of its own, and gives the JSON that it prints. */
export const inChild = <A>(script: string, nodeOptions: ReadonlyArray<string>, ...args: ReadonlyArray<string>): A => {
  const file = fileURLToPath(new URL(`./${script}${extname(import.meta.filename)}`, import.meta.url))
  const env = { ...process.env, NODE_ENV: "production" }
  return JSON.parse(
    execFileSync(process.execPath, [...process.execArgv, "--expose-gc", ...nodeOptions, file, ...args], {
      env,
      encoding: "utf8"
    })
  )
}

/** The bytes that are still reachable. */
export const liveHeap = (): number => {
  for (let pass = 0; pass < 3; pass++) gc!()
  return process.memoryUsage().heapUsed
}
