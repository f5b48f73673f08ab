// Note [Lifelines]
// A test process can be killed before any of its hooks has run. So whatever it sets up is watched by a shell, in a
// process group of its own, that reads a pipe from the test process. However that process ends, the pipe closes and
// the shell cleans up.
import { spawn } from "node:child_process"
import { once } from "node:events"
import { chownSync, mkdtempSync } from "node:fs"
import { createServer, type AddressInfo } from "node:net"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { onTestFinished } from "vitest"

export interface User {
  readonly uid: number
  readonly gid: number
}

export interface Program {
  /** Resolves once the program has printed the text, and rejects with all its output if it ends first. */
  readonly prints: (text: string) => Promise<void>
  readonly stop: () => Promise<void>
  readonly ended: Promise<unknown>
}

/** Starts a command in the sandbox's directory. */
export type Run = (command: ReadonlyArray<string>) => Program

const removeAtEnd = 'read -r _; rm -rf "$1"'
const interruptAtEnd = 'exec 4<&0; { read -r _ <&4; kill -INT 0; } >/dev/null 2>&1 & exec "$@" </dev/null'

/** A temporary directory to run programs in. Neither it nor they outlive the test: see Note [Lifelines]. */
export const sandbox = (user?: User): Run => {
  const cwd = mkdtempSync(join(tmpdir(), "sycorax-server-"))
  if (user !== undefined) chownSync(cwd, user.uid, user.gid)
  const remover = spawn("/bin/sh", ["-c", removeAtEnd, "sh", cwd], { detached: true })
  const removed = once(remover, "close")
  const programs: Array<Program> = []
  onTestFinished(async () => {
    await Promise.all(programs.map((program) => program.stop()))
    remover.stdin.end()
    await removed
  })

  return (command) => {
    // The program holds the remover's pipe too, so that the directory stays for as long as it runs.
    const child = spawn("/bin/sh", ["-c", interruptAtEnd, "sh", ...command], {
      ...user,
      cwd,
      detached: true,
      env: { LC_ALL: "C" },
      stdio: ["pipe", "pipe", "pipe", remover.stdin]
    })
    const streams = [child.stdout!, child.stderr!]
    const ended = once(child, "close")
    let output = ""
    for (const stream of streams) stream.on("data", (chunk) => (output += chunk))

    const program: Program = {
      ended,
      prints: (text) =>
        new Promise((resolve, reject) => {
          for (const stream of streams) stream.on("data", () => output.includes(text) && resolve())
          void ended.then(() => reject(new Error(`${command[0]} ended without printing "${text}":\n${output}`)))
        }),
      stop: async () => {
        child.stdin!.destroy()
        await ended
      }
    }
    programs.push(program)
    return program
  }
}

export const freePort = async (): Promise<number> => {
  const server = createServer().listen(0, "127.0.0.1")
  await once(server, "listening")
  const { port } = server.address() as AddressInfo
  await once(server.close(), "close")
  return port
}
