import { spawn } from "node:child_process"
import { once } from "node:events"
import { fileURLToPath } from "node:url"
import { onTestFinished } from "vitest"

export interface Ending {
  readonly code: number | null
  readonly signal: string | null
  readonly stdout: string
  readonly stderr: string
}

export interface Service {
  /** The address that the service prints, once it has. */
  readonly url: () => Promise<string>
  readonly stdout: () => string
  readonly ended: Promise<Ending>
  readonly stop: (signal: NodeJS.Signals) => Promise<Ending>
}

const lifeline = new URL("./lifeline.ts", import.meta.url).href
const main = fileURLToPath(new URL("../../src/main.ts", import.meta.url))

/** Runs the service from its source, in a process that does not outlive the test. */
export const startService = (env: Record<string, string>, nodeOptions: ReadonlyArray<string> = []): Service => {
  const child = spawn(process.execPath, ["--conditions=@sycorax/source", "--import", lifeline, ...nodeOptions, main], {
    env: { PORT: "0", ...env }
  })
  let stdout = ""
  let stderr = ""
  const printed = Promise.withResolvers<string>()
  child.stdout.on("data", (chunk) => {
    stdout += chunk
    const address = /http:\S+\/graphql/.exec(stdout)
    if (address) printed.resolve(address[0])
  })
  child.stderr.on("data", (chunk) => (stderr += chunk))

  const ended = once(child, "close").then(([code, signal]) => ({ code, signal, stdout, stderr }))
  const stop = (signal: NodeJS.Signals) => {
    child.kill(signal)
    return ended
  }
  onTestFinished(async () => void (await stop("SIGKILL")))

  const endedEarly = () => ended.then(() => Promise.reject(new Error(`The service did not start: ${stderr}`)))
  return { url: () => Promise.race([printed.promise, endedEarly()]), stdout: () => stdout, ended, stop }
}
