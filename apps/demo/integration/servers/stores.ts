// Real servers on free loopback ports, each for the length of one test.
import { execFileSync } from "node:child_process"
import { findProgram, requireProgram } from "./programs.ts"
import { freePort, sandbox, type Program, type User } from "./sandbox.ts"

export interface Store {
  readonly url: string
  readonly stop: () => Promise<void>
  /** Starts a stopped server again, on the same port and files. */
  readonly start: () => Promise<void>
}

const serve = async (url: string, launch: () => Program, ready: string): Promise<Store> => {
  let program: Program
  const start = () => (program = launch()).prints(ready)
  await start()
  return { url, start, stop: () => program.stop() }
}

const outputOf = (program: string, ...args: ReadonlyArray<string>): string =>
  execFileSync(program, args, { encoding: "utf8" }).trim()

/** Debian keeps the server's programs off PATH, in a directory that `pg_config` names. */
const postgresProgram = (name: string): string => {
  const pgConfig = findProgram("pg_config")
  return requireProgram(name, "postgresql", pgConfig === undefined ? [] : [outputOf(pgConfig, "--bindir")])
}

/** PostgreSQL refuses to run as root. */
const postgresUser = (): User | undefined =>
  process.getuid?.() === 0
    ? { uid: Number(outputOf("id", "-u", "nobody")), gid: Number(outputOf("id", "-g", "nobody")) }
    : undefined

export const startPostgres = async (): Promise<Store> => {
  const [initdb, postgres] = [postgresProgram("initdb"), postgresProgram("postgres")]
  const run = sandbox(postgresUser())
  const init = run([initdb, "--pgdata=data", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-sync"])
  await init.prints("Success.")
  await init.ended
  const port = await freePort()
  const settings = [`--port=${port}`, "--listen_addresses=127.0.0.1", "--unix_socket_directories=", "--fsync=off"]
  return serve(
    `postgres://postgres@127.0.0.1:${port}/postgres`,
    () => run([postgres, "-D", "data", ...settings]),
    "ready to accept connections"
  )
}

/** It saves nothing, so a restart empties it. */
export const startRedis = async (): Promise<Store> => {
  const redis = requireProgram("redis-server", "redis-server")
  const run = sandbox()
  const port = await freePort()
  return serve(
    `redis://127.0.0.1:${port}`,
    () => run([redis, "--bind", "127.0.0.1", "--port", String(port), "--save", ""]),
    "Ready to accept connections"
  )
}
