import { fork } from "node:child_process"
import { once } from "node:events"
import { extname } from "node:path"
import { canonical } from "./agreement.ts"
import { load } from "./load.ts"
import type { Commands, Message, Status } from "./protocol.ts"
import type { Row } from "./Row.ts"

export interface ContenderProcess extends Commands {
  readonly stop: () => void
}

const worker = new URL(`./worker${extname(import.meta.filename)}`, import.meta.url)

/** Starts a contender in a process of its own, where it shares no heap and no compiled code with another. */
export const spawn = (
  row: string,
  position: number,
  { nodeOptions = [], post }: Row,
  variables: Record<string, string>
): ContenderProcess => {
  const child = fork(worker, [row, String(position)], {
    execArgv: [...process.execArgv, ...nodeOptions],
    env: { ...process.env, ...variables, NODE_ENV: "production" }
  })
  const exited = new AbortController()
  child.once("exit", () => exited.abort())

  const ask = async <Reply>(message: Message): Promise<Reply> => {
    try {
      child.send(message)
      const [reply] = await once(child, "message", { signal: exited.signal })
      return reply
    } catch (cause) {
      throw new Error(`Contender ${position + 1} of the row "${row}" stopped before it answered.`, { cause })
    }
  }

  const stop = (): void => void child.kill()
  if (post === undefined)
    return { observe: () => ask({ command: "observe" }), time: (budget) => ask({ command: "time", budget }), stop }

  const status = (): Promise<Status> => ask({ command: "status" })
  return {
    observe: async () => {
      const url = `http://127.0.0.1:${(await status()).port}/graphql`
      const response = await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body: post })
      const json = canonical(await response.text())
      return { ...(await status()), json }
    },
    time: async (budget) => load((await status()).port, post, budget),
    stop
  }
}
